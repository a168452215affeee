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
        ansible_python_interpreter: "{{ ansible_playbook_python }}"
        searchguard_test_dir: ${MOLECULE_EPHEMERAL_DIRECTORY}/searchguard
prerun: false
scenario:
  test_sequence:
    - destroy
    - create
    - converge
    - idempotence
    - verify
    - destroy
