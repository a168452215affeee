---
- name: Make the credential type
  awx.awx.credential_type:
    name: "{{ _credential_type.name }}"
    description: "{{ _credential_type.description }}"
    kind: "{{ _credential_type.kind }}"
    inputs: "{{ _credential_type.inputs }}"
    injectors: "{{ _credential_type.injectors }}"

# AWX does not show a stored secret, so to write it on every run would always be a change.
- name: Make a credential for each login
  awx.awx.credential:
    name: "{{ item }}"
    organization: "{{ _organization }}"
    credential_type: "{{ _credential_type.name }}"
    inputs: >-
      {{ _shared_inputs | combine(_certificate_inputs if item == _certificate else _login_inputs)
         | dict2items | selectattr('value') | items2dict }}
    update_secrets: "{{ searchguard_awx_update_secrets | default(false) }}"
  loop: "{{ _credentials }}"
  register: _stored

- name: Say that stored secrets were not compared
  ansible.builtin.debug:
    msg: >-
      These credentials keep the secrets that they had: {{ _kept | join(', ') }}.
      After a change of a password, token or key, set searchguard_awx_update_secrets: true.
  vars:
    _kept: "{{ _stored.results | reject('changed') | map(attribute='item') | list }}"
  when: _kept | length > 0
