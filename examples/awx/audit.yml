---
- name: Check the access rules
  ansible.builtin.import_playbook: sgops.searchguard.audit
