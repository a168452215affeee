---
requires_ansible: ">=2.16.0"

action_groups:
  all:
    - sg_action_group
    - sg_apply
    - sg_auth_token
    - sg_auth_token_info
    - sg_auth_token_service
    - sg_block
    - sg_cache_flush
    - sg_config_var
    - sg_export
    - sg_info
    - sg_internal_user
    - sg_license
    - sg_role
    - sg_role_mapping
    - sg_server_info
    - sg_settings
    - sg_settings_info
    - sg_tenant

plugin_routing:
  modules:
    sg_action_group:
      action_plugin: sgops.searchguard.searchguard
    sg_auth_token:
      action_plugin: sgops.searchguard.searchguard
    sg_auth_token_info:
      action_plugin: sgops.searchguard.searchguard
    sg_auth_token_service:
      action_plugin: sgops.searchguard.searchguard
    sg_block:
      action_plugin: sgops.searchguard.searchguard
    sg_cache_flush:
      action_plugin: sgops.searchguard.searchguard
    sg_config_var:
      action_plugin: sgops.searchguard.searchguard
    sg_export:
      action_plugin: sgops.searchguard.searchguard
    sg_info:
      action_plugin: sgops.searchguard.searchguard
    sg_internal_user:
      action_plugin: sgops.searchguard.searchguard
    sg_license:
      action_plugin: sgops.searchguard.searchguard
    sg_role:
      action_plugin: sgops.searchguard.searchguard
    sg_role_mapping:
      action_plugin: sgops.searchguard.searchguard
    sg_server_info:
      action_plugin: sgops.searchguard.searchguard
    sg_settings:
      action_plugin: sgops.searchguard.searchguard
    sg_settings_info:
      action_plugin: sgops.searchguard.searchguard
    sg_tenant:
      action_plugin: sgops.searchguard.searchguard
  # These make Ansible load the plugin once, before it forks, instead of in every task's worker.
  action:
    sg_action_group:
      redirect: sgops.searchguard.searchguard
    sg_auth_token:
      redirect: sgops.searchguard.searchguard
    sg_auth_token_info:
      redirect: sgops.searchguard.searchguard
    sg_auth_token_service:
      redirect: sgops.searchguard.searchguard
    sg_block:
      redirect: sgops.searchguard.searchguard
    sg_cache_flush:
      redirect: sgops.searchguard.searchguard
    sg_config_var:
      redirect: sgops.searchguard.searchguard
    sg_export:
      redirect: sgops.searchguard.searchguard
    sg_info:
      redirect: sgops.searchguard.searchguard
    sg_internal_user:
      redirect: sgops.searchguard.searchguard
    sg_license:
      redirect: sgops.searchguard.searchguard
    sg_role:
      redirect: sgops.searchguard.searchguard
    sg_role_mapping:
      redirect: sgops.searchguard.searchguard
    sg_server_info:
      redirect: sgops.searchguard.searchguard
    sg_settings:
      redirect: sgops.searchguard.searchguard
    sg_settings_info:
      redirect: sgops.searchguard.searchguard
    sg_tenant:
      redirect: sgops.searchguard.searchguard
