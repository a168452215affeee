---
# Each playbook lists its own in _searchguard_guards. The modules refuse one that is set where the play does not see it.
_searchguard_guards_of_a_write: [searchguard_cluster_name, searchguard_access_rules, searchguard_expect_plan]
# What a list declares is not pruned.
_searchguard_guards_of_pruning:
  - searchguard_prune_match
  - searchguard_tenants
  - searchguard_action_groups
  - searchguard_roles
  - searchguard_internal_users
  - searchguard_role_mappings
  - searchguard_blocks
_searchguard_guards_of_a_folder: >-
  {{ _searchguard_guards_of_a_write + ['searchguard_update_password']
     + (_searchguard_guards_of_pruning if searchguard_prune | default(false) else []) }}
