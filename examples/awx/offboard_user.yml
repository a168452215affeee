---
- name: Offboard a user
  ansible.builtin.import_playbook: sgops.searchguard.offboard_user
