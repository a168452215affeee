---
- name: Wait for Search Guard
  sgops.searchguard.sg_server_info:
    <<: &connection
      url: "{{ searchguard_url | default(omit) }}"
      login_user: "{{ searchguard_login_user | default(omit) }}"
      login_password: "{{ searchguard_login_password | default(omit) }}"
      login_token: "{{ searchguard_login_token | default(omit) }}"
      client_cert: "{{ searchguard_client_cert | default(omit) }}"
      client_key: "{{ searchguard_client_key | default(omit) }}"
      client_key_password: "{{ searchguard_client_key_password | default(omit) }}"
      ca_path: "{{ searchguard_ca_path | default(omit) }}"
      validate_certs: "{{ searchguard_validate_certs | default(omit) }}"
      cluster_name: "{{ searchguard_cluster_name | default(omit) }}"
      timeout: "{{ searchguard_timeout | default(omit) }}"
      use_proxy: "{{ searchguard_use_proxy | default(omit) }}"
      config_index: "{{ searchguard_config_index | default(omit) }}"
    retries: "{{ searchguard_wait_retries }}"
  register: searchguard_server

# Names repeat between clusters, so where the UUID is not visible, only the same address is the same cluster.
- name: Note which cluster this host reaches
  ansible.builtin.set_fact:
    searchguard_cluster_id: >-
      {{ searchguard_server.cluster_uuid
         or [searchguard_server.cluster_name, inventory_hostname if searchguard_server.url is search(loopback) else '',
             searchguard_server.url] | join(' ') }}
  vars:
    loopback: '://(localhost|127\.|\[::1\])'

- name: Apply the configuration
  sgops.searchguard.sg_apply:
    <<: *connection
    retries: "{{ searchguard_retries | default(omit) }}"
    src: "{{ searchguard_src | default(omit) }}"
    tenants: "{{ searchguard_tenants | default(omit) }}"
    action_groups: "{{ searchguard_action_groups | default(omit) }}"
    roles: "{{ searchguard_roles | default(omit) }}"
    internal_users: "{{ searchguard_internal_users | default(omit) }}"
    role_mappings: "{{ searchguard_role_mappings | default(omit) }}"
    blocks: "{{ searchguard_blocks | default(omit) }}"
    prune: "{{ searchguard_prune | default(omit) }}"
    prune_match: "{{ searchguard_prune_match | default(omit) }}"
    remote_src: "{{ searchguard_remote_src }}"
    update_password: "{{ searchguard_update_password }}"
    allow_lockout: "{{ searchguard_allow_lockout }}"
  register: searchguard_result
  when: inventory_hostname == hosts_of_this_cluster | first
  vars:
    hosts_of_this_cluster: >-
      {{ ansible_play_hosts | map('extract', hostvars) | selectattr('searchguard_cluster_id', 'defined')
         | selectattr('searchguard_cluster_id', 'eq', searchguard_cluster_id) | map(attribute='inventory_hostname') | list }}
