---
- name: "{{ 'Remove' if searchguard_test_state == 'absent' else 'Start' }} the test server" # noqa: name[template]
  sgops.searchguard.sg_test_server:
    state: "{{ searchguard_test_state }}"
    dir: "{{ searchguard_test_dir }}"
    version: "{{ searchguard_test_version }}"
    elasticsearch_archive: "{{ searchguard_test_elasticsearch_archive | default(omit, true) }}"
    plugin_archive: "{{ searchguard_test_plugin_archive | default(omit, true) }}"
    demo_config: "{{ searchguard_test_demo_config }}"
    port: "{{ searchguard_test_port | default(omit, true) }}"
    settings: "{{ searchguard_test_settings | default(omit, true) }}"
  register: searchguard_test_server

# Without a server, a task must not fall back on a real cluster that the environment names.
- name: Note how to reach it
  ansible.builtin.set_fact:
    searchguard_test_connection: "{{ searchguard_test_server.connection | default({'url': ''}) }}"
    searchguard_test_environment: "{{ _no_other_login | combine(searchguard_test_server.environment | default({'SEARCHGUARD_URL': ''})) }}"
  vars:
    _no_other_login:
      SEARCHGUARD_USER: ""
      SEARCHGUARD_PASSWORD: ""
      SEARCHGUARD_TOKEN: ""
      SEARCHGUARD_CLUSTER_NAME: ""
