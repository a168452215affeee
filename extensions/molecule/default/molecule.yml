---
driver:
  name: default
  options:
    managed: false
    ansible_connection_options:
      ansible_connection: local
platforms:
  - name: node1
  - name: node2
  - name: node3
provisioner:
  name: ansible
  inventory:
    group_vars:
      all:
        searchguard_test_dir: ${MOLECULE_EPHEMERAL_DIRECTORY}/searchguard
prerun: false
scenario:
  test_sequence:
    - create
    - converge
    - idempotence
    - verify
    - destroy
