---
_files: "{{ playbook_dir }}/../extensions/awx"
_prefix: "{{ searchguard_awx_name | default('Search Guard', true) }}"
_organization: "{{ searchguard_awx_organization | default('Default', true) }}"
_credential_type: "{{ lookup('ansible.builtin.file', _files ~ '/credential_type.yml') | from_yaml }}"

# Each connection variable that a credential holds, with the environment's value for one that is not set.
_given:
  url: "{{ [searchguard_url | default(lookup('ansible.builtin.env', 'SEARCHGUARD_URL'))] | flatten | join(',') }}"
  cluster_name: "{{ searchguard_cluster_name | default(lookup('ansible.builtin.env', 'SEARCHGUARD_CLUSTER_NAME'), true) }}"
  login_user: "{{ searchguard_login_user | default(lookup('ansible.builtin.env', 'SEARCHGUARD_USER')) }}"
  login_password: "{{ searchguard_login_password | default(lookup('ansible.builtin.env', 'SEARCHGUARD_PASSWORD')) }}"
  login_token: "{{ searchguard_login_token | default(lookup('ansible.builtin.env', 'SEARCHGUARD_TOKEN')) }}"
  client_key_password: "{{ searchguard_client_key_password | default(lookup('ansible.builtin.env', 'SEARCHGUARD_CLIENT_KEY_PASSWORD')) }}"
  ca_path: "{{ searchguard_ca_path | default(lookup('ansible.builtin.env', 'SEARCHGUARD_CA_PATH')) }}"
  client_cert: "{{ searchguard_client_cert | default(lookup('ansible.builtin.env', 'SEARCHGUARD_CLIENT_CERT')) }}"
  client_key: "{{ searchguard_client_key | default(lookup('ansible.builtin.env', 'SEARCHGUARD_CLIENT_KEY')) }}"
_pems:
  ca: "{{ searchguard_ca_content | default(lookup('ansible.builtin.file', _given.ca_path | expanduser | realpath) if _given.ca_path else '') }}"
  cert: >-
    {{ searchguard_client_cert_content
       | default(lookup('ansible.builtin.file', _given.client_cert | expanduser | realpath) if _given.client_cert else '') }}
  key: >-
    {{ searchguard_client_key_content
       | default(lookup('ansible.builtin.file', _given.client_key | expanduser | realpath) if _given.client_key else '') }}

_shared_inputs:
  url: "{{ _given.url }}"
  cluster_name: "{{ _given.cluster_name }}"
  ca_cert: "{{ _pems.ca }}"
# The field for a certificate is not secret, so a key in the same file must not get there.
_certificate_inputs:
  client_cert: "{{ _pems.cert | regex_findall('(?s)-----BEGIN CERTIFICATE.*?END CERTIFICATE-----') | join('\n') }}"
  client_key: "{{ _pems.key or _pems.cert }}"
  client_key_password: "{{ _given.client_key_password | string }}"
_login_inputs:
  username: "{{ _given.login_user | string }}"
  password: "{{ _given.login_password | string }}"
  token: "{{ _given.login_token }}"
_certificate: "{{ _prefix }}: admin certificate"
_login: "{{ _prefix }}: login"
_credentials: "{{ ([_certificate] if _pems.cert else []) + ([_login] if _given.login_user or _given.login_token else []) }}"

_of_the_role: >-
  {{ (lookup('ansible.builtin.file', playbook_dir ~ '/../roles/configure/meta/argument_specs.yml') | from_yaml).argument_specs.main.options
     | list | difference(['searchguard_internal_users', 'searchguard_expect_plan']) }}
_of_the_playbooks:
  - review_dest
  - in_process
  - token_name
  - token_roles
  - token_dest
  - token_credential
  - token_credential_field
  - token_expires_after
  - token_renew_before
  - token_revoke_replaced
  - awx_name
  - awx_organization
  - awx_scm_url
  - awx_scm_branch
  - awx_scm_credential
  - awx_execution_environment
  - awx_drift_rrule
  - awx_update_secrets
  - awx_api_credential
_known_variable_names: "{{ _of_the_role + _of_the_playbooks | map('regex_replace', '^', 'searchguard_') | list }}"
# These go into the inventory, where each job sees them.
_job_variable_names: >-
  {{ query('ansible.builtin.varnames', '^searchguard_(?!awx_|url$|cluster_name$|login_|client_|ca_)') | sort }}

# The admin certificate cannot manage tokens, and no other login sees password hashes.
_templates:
  - name: review
    playbook: apply
    credential: "{{ _credentials | first }}"
    job_type: check
    variables:
      searchguard_review_access: true
  - name: apply what was reviewed
    playbook: apply
    credential: "{{ _credentials | first }}"
    # The review publishes this. Without it the job fails, so it runs only within the workflow.
    variables:
      searchguard_expect_plan: !unsafe "{{ searchguard_plan_id }}"
  - { name: check for drift, playbook: check_drift, credential: "{{ _credentials | first }}", survey: check_drift }
  - { name: audit, playbook: audit, credential: "{{ _credentials | first }}" }
  - { name: back up, playbook: backup, credential: "{{ _certificate }}" }
  - { name: restore, playbook: restore, credential: "{{ _certificate }}", survey: restore }
  - { name: offboard a user, playbook: offboard_user, credential: "{{ _credentials | last }}", survey: offboard_user }
  - name: rotate a token
    playbook: rotate_token
    credential: "{{ _login }}"
    # An answer could put another token, with other roles, into the credential.
    survey: "{{ '' if searchguard_token_credential | default('') else 'rotate_token' }}"
    more_credentials: "{{ [searchguard_awx_api_credential | default('')] | select | list }}"
