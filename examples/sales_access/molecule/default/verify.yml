---
- name: Find the server
  ansible.builtin.import_playbook: create.yml

- name: Verify
  hosts: localhost
  gather_facts: false
  module_defaults:
    ansible.builtin.uri:
      ca_path: "{{ searchguard_test_connection.ca_path }}"
      force_basic_auth: true
      use_proxy: false
  tasks:
    - name: Store an order in each of two regions, as the demo's administrator
      ansible.builtin.uri:
        url: "{{ searchguard_test_connection.url }}/orders/_doc/{{ item }}?refresh=true"
        url_username: admin
        url_password: admin
        method: PUT
        body_format: json
        body: { region: "{{ item }}", card: 4111-1111 }
        status_code: [200, 201]
      loop: [emea, apac]

    - name: Search them as a member of the team
      ansible.builtin.uri:
        url: "{{ searchguard_test_connection.url }}/orders/_search"
        url_username: "{{ sales_access_users[0].name }}"
        url_password: "{{ sales_access_users[0].password }}"
      register: found

    - name: Check that it sees its own region, and no card
      ansible.builtin.assert:
        that: "found.json.hits.hits | map(attribute='_source') | list == [{'region': 'emea'}]"
