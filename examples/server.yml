---
# To remove it again, add -e searchguard_test_state=absent.
- name: Run a disposable Search Guard without a configuration
  hosts: localhost
  gather_facts: false
  roles:
    - role: sgops.searchguard.test_server
      searchguard_test_demo_config: false
