---
- name: Find the server
  ansible.builtin.import_playbook: create.yml

- name: Verify
  hosts: localhost
  gather_facts: false
  tasks:
    - name: Check what the new user may and may not do
      ansible.builtin.uri:
        url: "{{ searchguard_test_connection.url }}{{ item.path }}"
        ca_path: "{{ searchguard_test_connection.ca_path }}"
        url_username: molly
        url_password: a-password-for-tests
        force_basic_auth: true
        status_code: "{{ item.status }}"
      loop:
        - { path: /_cluster/health, status: 200 }
        - { path: /_cluster/state, status: 403 }
