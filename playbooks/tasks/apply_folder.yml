---
- name: Prepare
  ansible.builtin.import_tasks: prepare.yml

- name: Require a folder
  ansible.builtin.assert:
    that: _paths | length > 0 and _paths | reject | list | length == 0
    fail_msg: Set searchguard_src to the folder with the sg_*.yml files.
    quiet: true
  vars:
    _paths: "{{ [searchguard_src | default('')] | flatten(skip_nulls=false) }}"

- name: Run sg_apply
  ansible.builtin.import_role:
    name: sgops.searchguard.configure
    tasks_from: apply
  vars:
    _searchguard_step: apply
    # This playbook lives in the collection, so a relative path must start where the job was started: in AWX, the project.
    _searchguard_absolute_src: "{{ [searchguard_src] | flatten | map('realpath') | list }}"
    _searchguard_absolute_backup_dest: "{{ searchguard_backup_dest | realpath if searchguard_backup_dest | default('') else omit }}"

- name: Summarise the result
  ansible.builtin.set_fact:
    searchguard_summary: >-
      {{ searchguard_result | dict2items | selectattr('value', 'mapping') | selectattr('value.changed', 'defined')
         | rejectattr('value', 'in', [{'created': [], 'changed': [], 'deleted': []}, {'changed': []}]) | items2dict }}
