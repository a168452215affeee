---
- name: Publish the plan's id
  ansible.builtin.set_stats:
    data:
      searchguard_plan_id: "{{ searchguard_result.plan_id }}"
    aggregate: false
  when: searchguard_result.plan_id is defined

- name: Publish where the backup is
  ansible.builtin.set_stats:
    data:
      searchguard_backup_path: "{{ searchguard_result.backup_path }}"
    aggregate: false
  when: searchguard_result.backup_path | default(none) is not none
