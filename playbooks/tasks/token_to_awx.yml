---
- name: Read the AWX credential
  ansible.builtin.set_fact:
    _credential: "{{ lookup('awx.awx.controller_api', 'credentials', query_params={'name': searchguard_token_credential}, expect_one=true) }}"

- name: Require a secret field that this job may write
  ansible.builtin.assert:
    that:
      - _credential.summary_fields.user_capabilities.edit
      - _field in _type.inputs.fields | selectattr('secret', 'defined') | selectattr('secret') | map(attribute='id')
    fail_msg: The credential '{{ searchguard_token_credential }}' has no secret field '{{ _field }}', or this job may not edit it.
    quiet: true
  vars:
    _type: "{{ lookup('awx.awx.controller_api', 'credential_types/' ~ _credential.credential_type) }}"

- name: Find out who the owner is
  sgops.searchguard.sg_server_info:
  register: _server

# AWX does not show the token in the field, so the description says whose it is.
- name: Name what the credential is to hold
  ansible.builtin.set_fact:
    _label: "Its {{ _field }} is the Search Guard token '{{ searchguard_token_name }}' of '{{ _server.caller.name }}'."

- name: Refuse to replace another token, which would stay live
  ansible.builtin.assert:
    that: _label in _credential.description or ('Its ' ~ _field ~ ' is the Search Guard token') not in _credential.description
    fail_msg: >-
      The credential holds a token of another name or owner. Its description says: {{ _credential.description }}
      To replace that one, revoke it and take the sentence out.
    quiet: true

- name: Make a new token, and keep the old one
  ansible.builtin.import_tasks: new_token.yml
  vars:
    _revokes: false

- name: Store it, and only then revoke the old one
  when: not ansible_check_mode
  block:
    - name: Find the new token as the next rotation will have to
      sgops.searchguard.sg_auth_token_info:
        name: "{{ searchguard_token_name }}"
      register: _found
      ignore_errors: true

    - name: Withdraw a token that no later run could revoke
      when: rotation.id not in _found.tokens | default([]) | map(attribute='id')
      block:
        - name: Revoke the new token
          sgops.searchguard.sg_auth_token:
            id: "{{ rotation.id }}"
            state: absent

        - name: Fail
          ansible.builtin.fail:
            msg: >-
              The server's search does not find this login's tokens, so old ones would stay live. Nothing was stored.
              Use an owner whose name is one lower-case word. {{ _found.msg | default('') }}

    # AWX shows each other secret as $encrypted$, and keeps one that comes back so.
    - name: Store the token in the credential
      awx.awx.credential:
        name: "{{ _credential.name }}"
        credential_type: "{{ _credential.credential_type }}"
        description: "{{ _credential.description if _label in _credential.description else [_credential.description, _label] | join(' ') | trim }}"
        inputs: "{{ _credential.inputs | combine({_field: rotation.token}) }}"
      no_log: true
      ignore_errors: true
      register: _storing

    # The write may have landed, so neither token is revoked.
    - name: Say that both tokens are live
      ansible.builtin.fail:
        msg: >-
          AWX did not confirm that it has stored the new token {{ rotation.id }}. The old one is not revoked.
          Run again, which replaces both. {{ _storing.msg | default('') | replace(rotation.token, '********') }}
      when: _storing is failed

    - name: Revoke the old tokens
      sgops.searchguard.sg_auth_token:
        id: "{{ item }}"
        state: absent
      loop: "{{ rotation.replaced }}"
      when: searchguard_token_revoke_replaced | default(true) | bool
