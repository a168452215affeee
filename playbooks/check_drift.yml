---
- name: Check a cluster for drift from a folder of Search Guard files
  hosts: localhost
  connection: local
  gather_facts: false
  vars_files:
    - ../roles/configure/vars/main.yml
    - vars/guards.yml
  vars:
    _searchguard_guards: "{{ _searchguard_guards_of_a_folder }}"
  module_defaults:
    group/sgops.searchguard.all: "{{ _searchguard_connection }}"
  tasks:
    - name: Compare the folder with the cluster
      ansible.builtin.import_tasks: tasks/apply_folder.yml
      check_mode: true
      diff: true

    - name: Publish the drift
      ansible.builtin.set_stats:
        data:
          searchguard_drifted: "{{ searchguard_result is changed }}"
          searchguard_drift: "{{ searchguard_summary }}"
          searchguard_spared: "{{ searchguard_result.spared }}"
        aggregate: false

    - name: Fail on drift # noqa: no-handler
      ansible.builtin.fail:
        msg: "The cluster differs from the files. Applying them would make these changes: {{ searchguard_summary | to_json }}"
      when: searchguard_result is changed
