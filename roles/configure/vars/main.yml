---
# The playbooks read this file too.
_searchguard_connection_options:
  url: "{{ searchguard_url | default(omit) }}"
  login_user: "{{ searchguard_login_user | default(omit) }}"
  login_password: "{{ searchguard_login_password | default(omit) }}"
  login_token: "{{ searchguard_login_token | default(omit) }}"
  client_cert: "{{ searchguard_client_cert | default(omit) }}"
  client_key: "{{ searchguard_client_key | default(omit) }}"
  client_key_password: "{{ searchguard_client_key_password | default(omit) }}"
  client_key_alias: "{{ searchguard_client_key_alias | default(omit) }}"
  ca_path: "{{ searchguard_ca_path | default(omit) }}"
  ca_password: "{{ searchguard_ca_password | default(omit) }}"
  client_cert_content: "{{ searchguard_client_cert_content | default(omit) }}"
  client_key_content: "{{ searchguard_client_key_content | default(omit) }}"
  ca_content: "{{ searchguard_ca_content | default(omit) }}"
  validate_certs: "{{ searchguard_validate_certs | default(omit) }}"
  # A blank must not switch off the check that SEARCHGUARD_CLUSTER_NAME asks for.
  cluster_name: "{{ searchguard_cluster_name | default(omit, true) }}"
  timeout: "{{ searchguard_timeout | default(omit) }}"
  retries: "{{ searchguard_retries | default(omit) }}"
  use_proxy: "{{ searchguard_use_proxy | default(omit) }}"
  config_index: "{{ searchguard_config_index | default(omit) }}"

# ansible-core 2.16 renders module_defaults twice. The lookup keeps it from taking a password for a template.
_searchguard_connection: "{{ lookup('ansible.builtin.vars', '_searchguard_connection_options') }}"
