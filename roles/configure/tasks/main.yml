---
# The action plugin adds _searchguard_arguments to a task's own. As module_defaults, they would clash with the play's.
- name: Wait for Search Guard
  sgops.searchguard.sg_server_info:
    accept_empty: "{{ searchguard_include_config }}"
  vars:
    _searchguard_arguments: "{{ _searchguard_connection | combine({'retries': searchguard_wait_retries | default(18)}) }}"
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
