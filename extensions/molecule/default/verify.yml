---
- name: Verify
  hosts: node1
  gather_facts: false
  tasks:
    - name: Check what the new user may and may not do
      ansible.builtin.uri:
        url: "{{ lookup('ansible.builtin.env', 'SEARCHGUARD_URL') }}{{ item.path }}"
        ca_path: "{{ lookup('ansible.builtin.env', 'SEARCHGUARD_CA_PATH') }}"
        url_username: molly
        url_password: a-password-for-tests
        force_basic_auth: true
        status_code: "{{ item.status }}"
      loop:
        - { path: /_cluster/health, status: 200 }
        - { path: /_cluster/state, status: 403 }
