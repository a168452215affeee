---
- name: Take away a user's account, mapping memberships and tokens
  hosts: localhost
  connection: local
  gather_facts: false
  vars_files:
    - ../roles/configure/vars/main.yml
    - vars/guards.yml
  module_defaults:
    group/sgops.searchguard.all: "{{ _searchguard_connection }}"
  vars:
    _searchguard_guards: "{{ _searchguard_guards_of_a_write }}"
    _mask: '[*]{8}|VALUE_SPECIFIED_IN_NO_LOG'
  tasks:
    - name: Prepare
      ansible.builtin.import_tasks: tasks/prepare.yml
      vars:
        _writes_without_a_plan: true

    # A wildcard would be taken out of the mappings, and with it everybody whom it matches.
    - name: Require one name
      ansible.builtin.assert:
        that:
          - searchguard_username | default(none) is not none
          - searchguard_username is string or searchguard_username is number
          - searchguard_username | string | trim | length > 0
          - searchguard_username | string is not search('[*?]|^/.*/$')
        fail_msg: Set searchguard_username to the name of the one user who leaves, without wildcards.
        quiet: true

    - name: Find out what the server has
      sgops.searchguard.sg_server_info:
      register: server

    - name: Try every step, whatever becomes of the others
      ignore_errors: true # noqa: ignore-errors
      block:
        - name: Delete the account
          sgops.searchguard.sg_internal_user:
            name: "{{ searchguard_username }}"
            state: absent
            access_rules: "{{ searchguard_access_rules | default(omit) }}"
            access_assume: "{{ searchguard_access_assume | default(omit) }}"
            access_rules_fail_on: "{{ searchguard_access_rules_fail_on | default('new') }}"
          register: account

        - name: Read the mappings
          sgops.searchguard.sg_info:
            types: [role_mappings]
          register: info

        # no_log masks a name that contains a password. Any masked member may then be this user.
        - name: Find the mappings that name the user
          ansible.builtin.set_fact:
            _mappings: >-
              {{ (_all | selectattr('users', 'contains', searchguard_username | string) | list
                  + (_all | selectattr('users', 'search', _mask) | list if _secrets_in_name | length > 0 else []))
                 | map(attribute='name') | unique(case_sensitive=true) | list }}
          vars:
            _all: "{{ info.role_mappings | default([]) }}"
            _secrets:
              - "{{ searchguard_login_password | default(lookup('ansible.builtin.env', 'SEARCHGUARD_PASSWORD')) }}"
              - "{{ searchguard_client_key_password | default(lookup('ansible.builtin.env', 'SEARCHGUARD_CLIENT_KEY_PASSWORD')) }}"
              - "{{ searchguard_ca_password | default(lookup('ansible.builtin.env', 'SEARCHGUARD_CA_PASSWORD')) }}"
            _secrets_in_name: "{{ _secrets | select | map('string') | select('in', searchguard_username | string) | list }}"

        - name: Remove the user from each of them
          sgops.searchguard.sg_role_mapping:
            name: "{{ item }}"
            users: ["{{ searchguard_username }}"]
            members: remove
            access_rules: "{{ searchguard_access_rules | default(omit) }}"
            access_assume: "{{ searchguard_access_assume | default(omit) }}"
            access_rules_fail_on: "{{ searchguard_access_rules_fail_on | default('new') }}"
          loop: "{{ _mappings | reject('search', _mask) | list }}"
          register: memberships

        # The server shows what a stored ${env…} stands for, and removing that name leaves the placeholder.
        - name: Read the mappings again
          sgops.searchguard.sg_info:
            types: [role_mappings]
          when: _mappings | length > 0 and not ansible_check_mode
          register: afterwards

        # Tokens outlive their owner's account. They go last, when the owner can make no new ones.
        - name: Revoke the tokens
          sgops.searchguard.sg_auth_token:
            owner: "{{ searchguard_username }}"
            state: absent
          when: server.features.auth_tokens
          register: tokens

        - name: Look for the name in the files and lists that the next apply goes by
          sgops.searchguard.sg_validate:
            src: "{{ [searchguard_src] | flatten | map('realpath') | list if searchguard_src | default('') else omit }}"
            internal_users: "{{ searchguard_internal_users | default([], true) }}"
            role_mappings: "{{ searchguard_role_mappings | default([], true) }}"
            allow_override: "{{ searchguard_allow_override | default(false) }}"
            find_user: "{{ searchguard_username }}"
          register: declared

    - name: Sum up
      ansible.builtin.set_fact:
        _remaining: >-
          {{ (['The account: ' ~ account.msg] if account is failed else [])
             + (['The mappings: ' ~ info.msg] if info is failed else [])
             + _refused | map(attribute='item') | map('regex_replace', '^', 'The mapping ')
               | zip(_refused | map(attribute='msg')) | map('join', ': ') | list
             + _mappings | select('search', _mask) | map('regex_replace', '^', 'The mapping ')
               | product([_unnamed]) | map('join', ': ') | list
             + (['The mappings afterwards: ' ~ afterwards.msg] if afterwards is failed else [])
             + _unmoved | map('regex_replace', '^', 'The mapping ') | product([_stays]) | map('join', ': ') | list
             + (['The tokens: ' ~ tokens.msg] if tokens is failed else [])
             + (['The files: ' ~ declared.msg] if declared is failed else [])
             + declared.user_found_in | default([]) | map('regex_replace', '^', 'The ') | product([_returns]) | map('join', ': ') | list }}
        _took_nothing: "{{ [account, memberships, tokens] | select('changed') | list | length == 0 }}"
      vars:
        _refused: "{{ memberships.results | select('failed') | list }}"
        _unnamed: Ansible masks its name, which contains this login's password. Use another login.
        _unmoved: >-
          {{ afterwards.role_mappings | default([]) | selectattr('users', 'contains', searchguard_username | string)
             | map(attribute='name') | reject('search', _mask) | reject('in', _refused | map(attribute='item') | list) | list }}
        _returns: The next apply would bring it back. Take the name out there.
        _stays: It still names the user, perhaps by a ${env…} placeholder. Give its users with sg_role_mapping.

    - name: Publish what was taken away
      ansible.builtin.set_stats:
        data:
          searchguard_had_account: "{{ account is changed }}"
          searchguard_left_mappings: "{{ memberships.results | select('changed') | map(attribute='item') | list }}"
          searchguard_revoked_tokens: "{{ tokens.revoked | default([]) }}"
          searchguard_unknown_user: "{{ _took_nothing and not _remaining }}"
          searchguard_remaining: "{{ _remaining }}"
        aggregate: false

    - name: Fail on what remains
      ansible.builtin.fail:
        msg: "'{{ searchguard_username }}' is not fully offboarded. This remains. {{ _remaining | join(' ') }}"
      when: _remaining | length > 0

    - name: Say what was not searched
      ansible.builtin.debug:
        msg: A hidden mapping may still name the user. Only the admin certificate sees those, in sg_export.
      when: not server.caller.admin_certificate

    - name: Say what could bring the user back
      ansible.builtin.debug:
        msg: >-
          If your sg_*.yml files name '{{ searchguard_username }}', the next apply brings the account back with its old
          password. Take the name out of them. With searchguard_src, this job checks that.
      when: not _took_nothing and not searchguard_src | default('')

    - name: Say that the user is unknown
      ansible.builtin.debug:
        msg: >-
          The user '{{ searchguard_username }}' is unknown: it has no account, no live token, and no mapping names it.
          Nothing was taken away. Check the spelling and the case, unless it was offboarded before.
      when: _took_nothing
