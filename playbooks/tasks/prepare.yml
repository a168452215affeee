---
# `default(omit)` takes a variable that refers to an undefined one for unset, which would mean another cluster, or
# pruning every name. This task renders each of them.
- name: Check that every variable can be rendered
  ansible.builtin.validate_argument_spec:
    argument_spec: "{{ dict([_of_the_role, _of_the_playbook | default([])] | flatten | product([{'type': 'raw'}])) }}"
  vars:
    _specs: "{{ lookup('ansible.builtin.file', playbook_dir ~ '/../roles/configure/meta/argument_specs.yml') | from_yaml }}"
    _of_the_role: "{{ _specs.argument_specs.main.options | list }}"

- name: Refuse an approval that this playbook cannot keep to
  ansible.builtin.assert:
    that: searchguard_expect_plan is not defined
    fail_msg: searchguard_expect_plan is set, and this playbook writes without a plan. Only apply and restore take it.
    quiet: true
  when: _writes_without_a_plan | default(false)

- name: Wait for Search Guard
  sgops.searchguard.sg_server_info:
    retries: "{{ searchguard_wait_retries }}"
    accept_empty: "{{ _initialises | default(false) or searchguard_include_config | default(false) }}"
  when: searchguard_wait_retries is defined
