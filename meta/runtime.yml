---
requires_ansible: ">=2.16.0"

action_groups:
  all:
    - sg_access_info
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
