---
# The connection is spelt out here and in apply.yml, since the play's defaults for one module would win over a group's.
- name: Wait for Search Guard
  sgops.searchguard.sg_server_info:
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
    retries: "{{ searchguard_wait_retries | default(18) }}"
    use_proxy: "{{ searchguard_use_proxy | default(omit) }}"
    config_index: "{{ searchguard_config_index | default(omit) }}"
    accept_empty: "{{ searchguard_include_config }}"
  register: searchguard_server

# Names repeat between clusters, so where the UUID is not visible, only the same address is the same cluster.
- name: Note which cluster this host reaches
  ansible.builtin.set_fact:
    searchguard_cluster_id: >-
      {{ searchguard_server.cluster_uuid if searchguard_server.cluster_uuid not in [none, '', '_na_']
         else [searchguard_server.cluster_name, inventory_hostname if searchguard_server.url is search(loopback) else '',
               searchguard_server.url] | join(' ') }}
  vars:
    loopback: '://(localhost|127\.|\[::1\])'

# A task of its own, so that under the linear strategy every input is known before the first write.
- name: Tell the other hosts what this one would apply
  ansible.builtin.import_tasks: apply.yml
  vars:
    _searchguard_step: announce

- name: Apply each distinct input once
  ansible.builtin.import_tasks: apply.yml
  vars:
    _searchguard_step: apply_once
