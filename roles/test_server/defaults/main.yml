---
searchguard_test_state: present
searchguard_test_dir: ~/.cache/sgops-searchguard/test-server
searchguard_test_version: 7
searchguard_test_demo_config: true
