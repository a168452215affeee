---
ancestor: null
releases:
  1.0.0:
    changes:
      release_summary: The first release, for Search Guard 6, 7 and FLX 1 to 4.
    fragments:
      - 1.0.0.yml
    modules:
      - description: Manage a Search Guard action group
        name: sg_action_group
        namespace: ''
      - description: Apply a whole Search Guard configuration from files or lists
        name: sg_apply
        namespace: ''
      - description: Manage a Search Guard auth token
        name: sg_auth_token
        namespace: ''
      - description: List Search Guard auth tokens
        name: sg_auth_token_info
        namespace: ''
      - description: Configure Search Guard's auth token service
        name: sg_auth_token_service
        namespace: ''
      - description: Block users or addresses in Search Guard
        name: sg_block
        namespace: ''
      - description: Empty Search Guard's login caches
        name: sg_cache_flush
        namespace: ''
      - description: Manage a configuration variable of Search Guard FLX
        name: sg_config_var
        namespace: ''
      - description: Write a Search Guard configuration to files
        name: sg_export
        namespace: ''
      - description: Read Search Guard's users, roles and other entities
        name: sg_info
        namespace: ''
      - description: Manage a user in Search Guard's internal user database
        name: sg_internal_user
        namespace: ''
      - description: Install a Search Guard licence
        name: sg_license
        namespace: ''
      - description: Manage a Search Guard role
        name: sg_role
        namespace: ''
      - description: Manage who has a Search Guard role
        name: sg_role_mapping
        namespace: ''
      - description: Tell what a Search Guard server is, and who the caller is
        name: sg_server_info
        namespace: ''
      - description: Change one of Search Guard's settings documents
        name: sg_settings
        namespace: ''
      - description: Read one of Search Guard's settings documents
        name: sg_settings_info
        namespace: ''
      - description: Manage a Search Guard tenant
        name: sg_tenant
        namespace: ''
    release_date: '2026-12-20'
