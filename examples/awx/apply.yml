---
- name: Apply the folder
  ansible.builtin.import_playbook: sgops.searchguard.apply
