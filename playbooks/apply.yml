---
- name: Apply a folder of Search Guard files
  hosts: localhost
  connection: local
  gather_facts: false
  vars_files:
    - ../roles/configure/vars/main.yml
    - vars/guards.yml
  vars:
    _searchguard_guards: "{{ _searchguard_guards_of_a_folder + ['searchguard_backup_dest'] }}"
  module_defaults:
    group/sgops.searchguard.all: "{{ _searchguard_connection }}"
  tasks:
    - name: Apply the folder
      ansible.builtin.import_tasks: tasks/apply_folder.yml

    - name: Publish what changed
      ansible.builtin.set_stats:
        data:
          searchguard_changes: "{{ searchguard_summary }}"
        aggregate: false
