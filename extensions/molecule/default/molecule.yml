---
# Needs a disposable cluster in the SEARCHGUARD_ variables. `make test` starts one.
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
prerun: false
scenario:
  test_sequence:
    - converge
    - idempotence
    - verify
