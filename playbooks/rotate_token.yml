---
- name: Rotate an auth token of the caller
  hosts: localhost
  connection: local
  gather_facts: false
  vars_files:
    - ../roles/configure/vars/main.yml
  vars:
    _searchguard_guards: [searchguard_cluster_name, searchguard_expect_plan]
  module_defaults:
    group/sgops.searchguard.all: "{{ _searchguard_connection }}"
  tasks:
    - name: Prepare
      ansible.builtin.import_tasks: tasks/prepare.yml
      vars:
        _writes_without_a_plan: true
        _of_the_playbook: [searchguard_token_expires_after, searchguard_token_renew_before, searchguard_token_revoke_replaced]

    # A token without roles would have all of the caller's.
    - name: Require a name, roles and a file
      ansible.builtin.assert:
        that:
          - searchguard_token_name | default('') | length > 0
          - "[searchguard_token_roles | default('')] | flatten | join is search('[^ ,]')"
          - searchguard_token_dest | default('') is abs
        fail_msg: Set searchguard_token_name, searchguard_token_roles, and searchguard_token_dest to an absolute path.
        quiet: true

    - name: Refuse a blank lifetime
      ansible.builtin.assert:
        that: searchguard_token_expires_after | default('90d') is truthy
        fail_msg: searchguard_token_expires_after is blank. Give a period such as 30d, or leave it out for 90d.
        quiet: true

    # The result holds the new JWT, which must not reach the job's log. A failure is shown by the next task.
    - name: Make a new token, store it, and revoke the old one
      sgops.searchguard.sg_auth_token:
        name: "{{ searchguard_token_name }}"
        roles: "{{ searchguard_token_roles }}"
        expires_after: "{{ searchguard_token_expires_after | default('90d') }}"
        renew_before: "{{ searchguard_token_renew_before | default(omit, true) }}"
        force: "{{ not searchguard_token_renew_before | default('') }}"
        revoke_replaced: "{{ searchguard_token_revoke_replaced | default(true) }}"
        dest: "{{ searchguard_token_dest }}"
      no_log: true
      ignore_errors: true
      register: rotation

    - name: Show why it failed
      ansible.builtin.fail:
        msg: "{{ rotation.msg }}"
      when: rotation is failed

    - name: Publish the token's id and expiry
      ansible.builtin.set_stats:
        data:
          searchguard_token_id: "{{ rotation.id }}"
          searchguard_token_expires_at: "{{ rotation.expires_at }}"
          searchguard_replaced_tokens: "{{ rotation.replaced }}"
        aggregate: false
