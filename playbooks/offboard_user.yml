---
- name: Take away a user's account, mapping memberships and tokens
  hosts: localhost
  connection: local
  gather_facts: false
  tasks:
    - name: Find out what the server has
      sgops.searchguard.sg_server_info:
      register: server

    - name: Require the name of somebody else
      ansible.builtin.assert:
        that:
          - searchguard_username | default('') | string | length > 0
          - searchguard_username | string != server.caller.name
        fail_msg: Set searchguard_username to the user who leaves. It cannot be the one this job logs in as.
        quiet: true

    - name: Delete the account
      sgops.searchguard.sg_internal_user:
        name: "{{ searchguard_username }}"
        state: absent

    - name: Read the mappings
      sgops.searchguard.sg_info:
        types: [role_mappings]
      register: info

    - name: Remove the user from each mapping that names it
      sgops.searchguard.sg_role_mapping:
        name: "{{ item }}"
        users: ["{{ searchguard_username }}"]
        members: remove
      loop: >-
        {{ info.role_mappings | selectattr('users', 'contains', searchguard_username | string)
           | map(attribute='name') | list }}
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
          searchguard_left_mappings: "{{ memberships.results | map(attribute='item') | list }}"
          searchguard_revoked_tokens: "{{ tokens.revoked | default([]) }}"
        aggregate: false
