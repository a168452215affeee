---
- name: Make the project
  awx.awx.project:
    name: "{{ _prefix }}"
    organization: "{{ _organization }}"
    scm_type: git
    scm_url: "{{ searchguard_awx_scm_url }}"
    scm_branch: "{{ searchguard_awx_scm_branch | default('') }}"
    credential: "{{ searchguard_awx_scm_credential | default(omit) }}"
    scm_update_on_launch: true
    default_environment: "{{ searchguard_awx_execution_environment | default(omit) }}"
    wait: true

- name: Make the inventory
  awx.awx.inventory:
    name: "{{ _prefix }}"
    organization: "{{ _organization }}"
    variables: "{{ dict(_job_variable_names | zip(query('ansible.builtin.vars', *_job_variable_names))) }}"
  register: _inventory

# With no other host, a Limit that leaves localhost out fails the job. It would otherwise be green, and do nothing.
- name: Give it localhost
  awx.awx.host:
    name: localhost
    inventory: "{{ _inventory.id }}"
    enabled: true
    variables:
      ansible_connection: local
      ansible_python_interpreter: !unsafe "{{ ansible_playbook_python }}"

- name: Make the job templates
  awx.awx.job_template:
    name: "{{ _prefix }}: {{ item.name }}"
    organization: "{{ _organization }}"
    project: "{{ _prefix }}"
    inventory: "{{ _prefix }}"
    playbook: "{{ item.playbook }}.yml"
    job_type: "{{ item.job_type | default('run') }}"
    credentials: "{{ [item.credential] + item.more_credentials | default([]) }}"
    extra_vars: "{{ item.variables | default({}) }}"
    diff_mode: true
    limit: ""
    ask_limit_on_launch: false
    ask_variables_on_launch: false
    survey_enabled: "{{ item.survey | default('') != '' }}"
    survey_spec: "{{ lookup('ansible.builtin.file', _files ~ '/surveys/' ~ item.survey ~ '.json') | from_json if item.survey | default('') else omit }}"
  loop: "{{ _templates | selectattr('credential', 'in', _credentials) | list }}"
  loop_control:
    label: "{{ item.name }}"
