---
- name: Check for drift
  ansible.builtin.import_playbook: sgops.searchguard.check_drift
