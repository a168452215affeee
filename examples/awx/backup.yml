---
- name: Back up
  ansible.builtin.import_playbook: sgops.searchguard.backup
