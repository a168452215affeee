---
driver:
  name: default
  options:
    managed: false
    ansible_connection_options:
      ansible_connection: local
platforms:
  - name: localhost
provisioner:
  name: ansible
  inventory:
    group_vars:
      all:
        ansible_python_interpreter: "{{ ansible_playbook_python }}"
        searchguard_test_dir: ${MOLECULE_EPHEMERAL_DIRECTORY}/searchguard
        sales_access_users:
          - { name: ann, password: a-password-for-tests }
prerun: false
scenario:
  test_sequence: [destroy, create, converge, idempotence, verify, destroy]
