---
- name: Restore a backup
  ansible.builtin.import_playbook: sgops.searchguard.restore
