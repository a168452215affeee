---
- name: Set AWX up for one Search Guard cluster
  hosts: localhost
  connection: local
  gather_facts: false
  vars_files:
    - vars/awx.yml
  vars:
    _searchguard_guards: [searchguard_cluster_name, searchguard_access_rules, searchguard_prune_match, searchguard_update_password]
  tasks:
    - name: Require a repository, an address, a cluster's name and a login
      ansible.builtin.assert:
        that:
          - searchguard_awx_scm_url | default('', true) | length > 0
          - _shared_inputs.url | length > 0
          - _shared_inputs.cluster_name | length > 0
          - _credentials | length > 0
        fail_msg: >-
          Set searchguard_awx_scm_url, and give the cluster's address, its name and a login in the SEARCHGUARD_ variables,
          as for any other playbook.
        quiet: true

    # A slip would be lost, and a secret would stand in the inventory in clear text.
    - name: Refuse a variable that is not for the inventory
      ansible.builtin.assert:
        that: _unfit | length == 0
        fail_msg: >-
          The set-up does not take {{ _unfit | join(', ') }}. Correct the name, or give a variable of your own another
          start. Keep users in the project's files.
        quiet: true
      vars:
        _unfit: "{{ query('ansible.builtin.varnames', '^searchguard_') | difference(_known_variable_names) }}"

    - name: Refuse a key or certificate that is not PEM text
      ansible.builtin.assert:
        that: _pems.values() | select | reject('search', '-----BEGIN') | list | length == 0
        fail_msg: An AWX credential holds PEM text. Convert the keystore with openssl pkcs12.
        quiet: true

    - name: Check the project's files, if they are here
      sgops.searchguard.sg_validate:
        src: "{{ [searchguard_src | default([])] | flatten | map('realpath') | select('exists') | list }}"
        allow_override: "{{ searchguard_allow_override | default(false) }}"

    - name: Make the credentials
      ansible.builtin.import_tasks: tasks/awx_credentials.yml

    - name: Make the project, the inventory and the job templates
      ansible.builtin.import_tasks: tasks/awx_templates.yml

    - name: Make the workflow and the schedule
      ansible.builtin.import_tasks: tasks/awx_workflow.yml
