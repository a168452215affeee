---
# Each step is a run of its own. The server is there already, so this only sets the variables.
- name: Find the server
  ansible.builtin.import_playbook: create.yml

- name: Converge
  hosts: localhost
  gather_facts: false
  environment: "{{ searchguard_test_environment }}"
  tasks:
    - name: Run the role
      ansible.builtin.include_role:
        name: "{{ lookup('ansible.builtin.env', 'MOLECULE_PROJECT_DIRECTORY') }}"
