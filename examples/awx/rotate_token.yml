---
- name: Rotate a token
  ansible.builtin.import_playbook: sgops.searchguard.rotate_token
