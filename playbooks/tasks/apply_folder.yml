---
- name: Prepare
  ansible.builtin.import_tasks: prepare.yml
  vars:
    _of_the_playbook: [searchguard_review_dest]

- name: Require a folder
  ansible.builtin.assert:
    that: _paths | length > 0 and _paths | reject | list | length == 0
    fail_msg: Set searchguard_src to the folder with the sg_*.yml files.
    quiet: true
  vars:
    _paths: "{{ [searchguard_src | default('')] | flatten(skip_nulls=false) }}"

- name: Apply, and show the review even when a rule stops the change
  block:
    - name: Run sg_apply
      ansible.builtin.import_role:
        name: sgops.searchguard.configure
        tasks_from: apply
      vars:
        _searchguard_step: apply
        # This playbook lives in the collection, so a relative path must start where the job was started: in AWX, the project.
        _searchguard_absolute_src: "{{ [searchguard_src] | flatten | map('realpath') | list }}"
        _searchguard_absolute_backup_dest: "{{ searchguard_backup_dest | realpath if searchguard_backup_dest | default('') else omit }}"
        _searchguard_needs_review: "{{ searchguard_review_dest | default('', true) | length > 0 }}"
  always:
    - name: Publish the plan and the backup
      ansible.builtin.import_tasks: publish.yml

    - name: Show the review
      ansible.builtin.import_tasks: review.yml
      when: searchguard_result.access_review is defined

- name: Summarise the result
  ansible.builtin.set_fact:
    searchguard_summary: >-
      {{ searchguard_result | dict2items | selectattr('value', 'mapping') | selectattr('value.changed', 'defined')
         | rejectattr('value', 'in', [{'created': [], 'changed': [], 'deleted': []}, {'changed': []}]) | items2dict }}
