---
# The result holds the new JWT, which must not reach the job's log. A failure is shown by the next task.
- name: Make a new token
  sgops.searchguard.sg_auth_token:
    name: "{{ searchguard_token_name }}"
    roles: "{{ searchguard_token_roles }}"
    expires_after: "{{ searchguard_token_expires_after | default('90d') }}"
    renew_before: "{{ searchguard_token_renew_before | default(omit, true) }}"
    force: "{{ not searchguard_token_renew_before | default('') }}"
    revoke_replaced: "{{ _revokes }}"
    dest: "{{ searchguard_token_dest | default(omit, true) }}"
  no_log: true
  ignore_errors: true
  register: rotation

- name: Show why it failed
  ansible.builtin.fail:
    msg: "{{ rotation.msg }}"
  when: rotation is failed
