---
- name: Take away a user's account, mapping memberships and tokens
  hosts: localhost
  connection: local
  gather_facts: false
  tasks:
    - name: Find out what the server has
      sgops.searchguard.sg_server_info:
      register: server

    - name: Require a name
      ansible.builtin.assert:
        that: searchguard_username | default('') | string | length > 0
        fail_msg: Set searchguard_username to the user who leaves.
        quiet: true

    - name: Delete the account
      sgops.searchguard.sg_internal_user:
        name: "{{ searchguard_username }}"
        state: absent
      register: account

    - name: Read the mappings
      sgops.searchguard.sg_info:
        types: [role_mappings]
      register: info

    # A member that no_log has masked may be this user, so its mapping is tried too.
    - name: Remove the user from each mapping that names it
      sgops.searchguard.sg_role_mapping:
        name: "{{ item }}"
        users: ["{{ searchguard_username }}"]
        members: remove
      loop: >-
        {{ (info.role_mappings | selectattr('users', 'contains', searchguard_username | string) | list
            + info.role_mappings | selectattr('users', 'search', '[*]{8}|VALUE_SPECIFIED_IN_NO_LOG') | list)
           | map(attribute='name') | unique | list }}
      register: memberships

    # Tokens outlive their owner's account. They go last, when the owner can make no new ones.
    - name: Revoke the tokens
      sgops.searchguard.sg_auth_token:
        owner: "{{ searchguard_username }}"
        state: absent
      when: server.features.auth_tokens
      register: tokens

    - name: Publish what was taken away
      ansible.builtin.set_stats:
        data:
          searchguard_had_account: "{{ account is changed }}"
          searchguard_left_mappings: "{{ memberships.results | select('changed') | map(attribute='item') | list }}"
          searchguard_revoked_tokens: "{{ tokens.revoked | default([]) }}"
        aggregate: false
