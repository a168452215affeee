---
- name: Restore Search Guard's configuration from a backup
  hosts: localhost
  connection: local
  gather_facts: false
  vars_files:
    - ../roles/configure/vars/main.yml
    - vars/guards.yml
  vars:
    _searchguard_guards: "{{ _searchguard_guards_of_a_write + ['searchguard_prune_match', 'searchguard_backup_dest'] }}"
  module_defaults:
    group/sgops.searchguard.all: "{{ _searchguard_connection }}"
  tasks:
    - name: Prepare
      ansible.builtin.import_tasks: tasks/prepare.yml
      vars:
        _initialises: true

    # Not searchguard_src, which an inventory may set for the role: this prunes everything that the folder lacks.
    - name: Require a folder
      ansible.builtin.assert:
        that:
          - searchguard_restore_src | default('', true) is string
          - searchguard_restore_src | default('', true) | trim | length > 0
        fail_msg: Set searchguard_restore_src to the folder of one backup.
        quiet: true

    - name: List what the backup holds
      ansible.builtin.find:
        paths: ["{{ searchguard_restore_src | realpath }}"]
        patterns: [sg_*.yml, sg_*.yaml]
      register: _backup

    - name: Require a backup in it
      ansible.builtin.assert:
        that: _backup.files | length > 0
        fail_msg: searchguard_restore_src has no sg_*.yml file. Name the dated folder of one backup.
        quiet: true

    - name: Refuse a scope that a restore cannot keep
      ansible.builtin.assert:
        that: searchguard_restore_every_name | default(false) | bool or [searchguard_prune_match | default('*', true)] | flatten == ['*']
        fail_msg: >-
          searchguard_prune_match limits this project to some names, and a restore replaces whole types.
          To restore all the same, set searchguard_restore_every_name: true for this run.
        quiet: true

    - name: Restore, and publish the backup even when that fails half-way
      block:
        # A backup that sg_apply has made holds only the types that it changed. The others stay as they are.
        - name: Make each type in it exactly what it was
          sgops.searchguard.sg_apply:
            src: ["{{ searchguard_restore_src | realpath }}"]
            restore: true
            allow_lockout: "{{ searchguard_allow_lockout | default(false) }}"
            backup_dest: "{{ searchguard_backup_dest | realpath if searchguard_backup_dest | default('') else omit }}"
            access_rules: "{{ searchguard_access_rules | default(omit) }}"
            access_assume: "{{ searchguard_access_assume | default(omit) }}"
            access_rules_fail_on: "{{ searchguard_access_rules_fail_on | default(omit) }}"
            expect_plan: "{{ searchguard_expect_plan | default(omit) }}"
          register: searchguard_result
      always:
        - name: Publish the plan and the backup
          ansible.builtin.import_tasks: tasks/publish.yml

    - name: Publish what changed
      ansible.builtin.set_stats:
        data:
          searchguard_restored: "{{ searchguard_result.summary }}"
        aggregate: false
