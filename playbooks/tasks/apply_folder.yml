---
- name: Require a folder
  ansible.builtin.assert:
    that: searchguard_src | default('') | length > 0
    fail_msg: Set searchguard_src to the folder with the sg_*.yml files.
    quiet: true

# This playbook lives in the collection, so a relative path must start where the job was started: in AWX, the project.
- name: Run sg_apply
  sgops.searchguard.sg_apply:
    src: "{{ searchguard_src | realpath }}"
    prune: "{{ searchguard_prune | default(omit, true) }}"
    prune_match: "{{ searchguard_prune_match | default(omit, true) }}"
    update_password: "{{ searchguard_update_password | default(omit, true) }}"
  register: searchguard_result

- name: Summarise the result
  ansible.builtin.set_fact:
    searchguard_summary: >-
      {{ searchguard_result | dict2items | selectattr('value', 'mapping') | selectattr('value.changed', 'defined')
         | rejectattr('value', 'in', [{'created': [], 'changed': [], 'deleted': []}, {'changed': []}]) | items2dict }}
