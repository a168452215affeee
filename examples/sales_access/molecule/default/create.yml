---
- name: Create
  hosts: localhost
  gather_facts: false
  roles:
    - sgops.searchguard.test_server
