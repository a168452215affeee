---
# sg_apply's action plugin acts on _searchguard_step. The playbooks use this file too.
- name: "{{ 'Announce' if _searchguard_step == 'announce' else 'Apply' }} the configuration" # noqa: name[template]
  sgops.searchguard.sg_apply:
    src: "{{ _searchguard_absolute_src | default(searchguard_src) | default(omit) }}"
    remote_src: "{{ searchguard_remote_src }}"
    tenants: "{{ searchguard_tenants | default(omit) }}"
    action_groups: "{{ searchguard_action_groups | default(omit) }}"
    roles: "{{ searchguard_roles | default(omit) }}"
    internal_users: "{{ searchguard_internal_users | default(omit) }}"
    role_mappings: "{{ searchguard_role_mappings | default(omit) }}"
    blocks: "{{ searchguard_blocks | default(omit) }}"
    prune: "{{ searchguard_prune | default(omit, true) }}"
    # With pruning, a blank is passed on, to be refused.
    prune_match: "{{ searchguard_prune_match | default(omit, not searchguard_prune | default(false)) }}"
    update_password: "{{ searchguard_update_password }}"
    include_config: "{{ searchguard_include_config }}"
    allow_empty: "{{ searchguard_allow_empty }}"
    allow_override: "{{ searchguard_allow_override }}"
    expect_plan: "{{ searchguard_expect_plan | default(omit) }}"
    backup_dest: "{{ _searchguard_absolute_backup_dest | default(searchguard_backup_dest) | default(omit) }}"
    allow_reserved: "{{ searchguard_allow_reserved }}"
    review_access: "{{ _searchguard_needs_review | default(false) or searchguard_review_access }}"
    access_rules: "{{ searchguard_access_rules | default(omit) }}"
    access_assume: "{{ searchguard_access_assume | default(omit) }}"
    access_rules_fail_on: "{{ searchguard_access_rules_fail_on | default(omit) }}"
    allow_lockout: "{{ searchguard_allow_lockout }}"
  vars:
    _searchguard_arguments: "{{ _searchguard_connection }}"
  register: searchguard_result
