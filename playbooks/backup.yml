---
- name: Back up Search Guard's configuration into a new dated folder
  hosts: localhost
  connection: local
  gather_facts: false
  vars_files:
    - ../roles/configure/vars/main.yml
  vars:
    _searchguard_guards: [searchguard_cluster_name]
  module_defaults:
    group/sgops.searchguard.all: "{{ _searchguard_connection }}"
  tasks:
    - name: Prepare
      ansible.builtin.import_tasks: tasks/prepare.yml

    - name: Require a folder
      ansible.builtin.assert:
        that: searchguard_backup_dest | default('', true) | trim | length > 0
        fail_msg: Set searchguard_backup_dest to the folder that holds the backups.
        quiet: true

    - name: Find out what the server is
      sgops.searchguard.sg_server_info:
      register: searchguard_server

    # Not under the published name: in a workflow, an earlier job's value would win over this fact.
    - name: Name the backup
      ansible.builtin.set_fact:
        _backup_path: >-
          {{ searchguard_backup_dest | realpath }}/{{ now(utc=true, fmt='%Y-%m-%dT%H-%M-%SZ') }}-{{ '%08x' % (2**32) | random }}

    - name: Export all, or nothing
      block:
        - name: Export the entities, and on FLX the settings
          sgops.searchguard.sg_export:
            dest: "{{ _backup_path }}"
            include_hashes: true

        - name: Export sg_config
          sgops.searchguard.sg_export:
            dest: "{{ _backup_path }}"
            types: [sg_config]
          when: searchguard_server.generation != 'flx'
      rescue:
        - name: Remove the incomplete folder
          ansible.builtin.file:
            path: "{{ _backup_path }}"
            state: absent

        - name: Fail
          ansible.builtin.fail:
            msg: No backup was made. {{ ansible_failed_result.msg }}

    - name: Say where it is
      ansible.builtin.debug:
        msg: "{{ 'Check mode makes no backup.' if ansible_check_mode else 'The backup is in ' ~ _backup_path }}"

    - name: Publish where it is
      ansible.builtin.set_stats:
        data:
          searchguard_backup_path: "{{ _backup_path }}"
        aggregate: false
      when: not ansible_check_mode
