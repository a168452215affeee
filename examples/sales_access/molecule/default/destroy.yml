---
- name: Destroy
  hosts: localhost
  gather_facts: false
  roles:
    - role: sgops.searchguard.test_server
      searchguard_test_state: absent
