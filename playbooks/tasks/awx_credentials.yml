---
- name: Refuse to move the jobs to another cluster, or to leave some of them behind
  ansible.builtin.assert:
    that: item.name in _credentials and item.inputs.cluster_name | default('') == _shared_inputs.cluster_name
    fail_msg: >-
      The credential '{{ item.name }}' is for the cluster '{{ item.inputs.cluster_name | default('') }}', and this run is for another, or
      lacks that login. Give each cluster its own searchguard_awx_name, and each run all its logins. Or delete the credential.
    quiet: true
  loop: >-
    {{ query('awx.awx.controller_api', 'credentials', query_params={'name__startswith': _prefix ~ ': ', 'organization__name': _organization},
             return_all=true) | selectattr('name', 'in', [_certificate, _login]) | list }}
  loop_control:
    label: "{{ item.name }}"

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
