---
- name: Rotate an auth token of the caller
  hosts: localhost
  connection: local
  gather_facts: false
  vars_files:
    - ../roles/configure/vars/main.yml
  vars:
    _searchguard_guards: [searchguard_cluster_name, searchguard_expect_plan]
    _is_for_awx: "{{ searchguard_token_credential | default('', true) | length > 0 }}"
    _field: "{{ searchguard_token_credential_field | default('token', true) }}"
  module_defaults:
    group/sgops.searchguard.all: "{{ _searchguard_connection }}"
  tasks:
    - name: Prepare
      ansible.builtin.import_tasks: tasks/prepare.yml
      vars:
        _writes_without_a_plan: true
        _of_the_playbook:
          - searchguard_token_expires_after
          - searchguard_token_renew_before
          - searchguard_token_revoke_replaced
          - searchguard_token_credential
          - searchguard_token_credential_field

    # A token without roles would have all of the caller's.
    - name: Require a name, roles and a place
      ansible.builtin.assert:
        that:
          - searchguard_token_name | default('') | length > 0
          - "[searchguard_token_roles | default('')] | flatten | join is search('[^ ,]')"
          - _is_for_awx or searchguard_token_dest | default('', true) is abs
        fail_msg: Set searchguard_token_name, searchguard_token_roles, and searchguard_token_dest to an absolute path or searchguard_token_credential.
        quiet: true

    - name: Refuse a blank lifetime
      ansible.builtin.assert:
        that: searchguard_token_expires_after | default('90d') is truthy
        fail_msg: searchguard_token_expires_after is blank. Give a period such as 30d, or leave it out for 90d.
        quiet: true

    # Nothing shows which token a credential holds, so the newest one's expiry says nothing about it.
    - name: Refuse a second place, or a condition, beside a credential
      ansible.builtin.assert:
        that: not (searchguard_token_dest | default('') or searchguard_token_renew_before | default(''))
        fail_msg: With searchguard_token_credential, leave out searchguard_token_dest and searchguard_token_renew_before.
        quiet: true
      when: _is_for_awx

    - name: Store a new token in the file, and revoke the old one
      ansible.builtin.import_tasks: tasks/new_token.yml
      vars:
        _revokes: "{{ searchguard_token_revoke_replaced | default(true) }}"
      when: not _is_for_awx

    # Included, so that nothing else needs the collection awx.awx.
    - name: Store a new token in the AWX credential, and revoke the old one
      ansible.builtin.include_tasks: tasks/token_to_awx.yml
      when: _is_for_awx

    - name: Publish the token's id and expiry
      ansible.builtin.set_stats:
        data:
          searchguard_token_id: "{{ rotation.id }}"
          searchguard_token_expires_at: "{{ rotation.expires_at }}"
          searchguard_replaced_tokens: "{{ rotation.replaced }}"
        aggregate: false
