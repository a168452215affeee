---
- name: Find the server
  ansible.builtin.import_playbook: create.yml

- name: Converge
  hosts: all
  gather_facts: false
  environment: "{{ hostvars.localhost.searchguard_test_environment }}"
  tasks:
    - name: Configure Search Guard from a folder and from variables
      ansible.builtin.include_role:
        name: sgops.searchguard.configure
      vars:
        searchguard_src: sgconfig
        searchguard_internal_users:
          - name: molly
            password: a-password-for-tests
            backend_roles: [support]

    - name: Check that one host applied it
      ansible.builtin.assert:
        that: ansible_play_hosts | map('extract', hostvars, 'searchguard_result') | reject('skipped') | list | length == 1
