---
- name: Check a cluster against access rules
  hosts: localhost
  connection: local
  gather_facts: false
  vars_files:
    - ../roles/configure/vars/main.yml
  vars:
    _searchguard_guards: [searchguard_cluster_name, searchguard_access_rules]
  module_defaults:
    group/sgops.searchguard.all: "{{ _searchguard_connection }}"
  tasks:
    - name: Prepare
      ansible.builtin.import_tasks: tasks/prepare.yml
      vars:
        _of_the_playbook: [searchguard_access_rules, searchguard_access_assume]

    # Before the next task, since it may have more to say about rules that are missing.
    - name: Find out what the server is
      sgops.searchguard.sg_server_info:

    - name: Require rules
      ansible.builtin.assert:
        that: searchguard_access_rules | default([], true) | length > 0
        fail_msg: Set searchguard_access_rules to a list of rules.
        quiet: true

    - name: Check the rules
      sgops.searchguard.sg_access_info:
        access_rules: "{{ searchguard_access_rules }}"
        access_assume: "{{ searchguard_access_assume | default(omit) }}"
      register: searchguard_audit

    - name: Publish the violations
      ansible.builtin.set_stats:
        data:
          searchguard_violations: "{{ searchguard_audit.violations }}"
          searchguard_assumptions: "{{ searchguard_audit.assumptions }}"
        aggregate: false

    - name: Fail on violations
      ansible.builtin.fail:
        msg: "{{ searchguard_audit.violations | map(attribute='msg') | list }}"
      when: searchguard_audit.violations | length > 0
