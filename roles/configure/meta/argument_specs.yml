---
argument_specs:
  main:
    short_description: Apply a Search Guard configuration once for each cluster in the play
    description:
      - Waits for Search Guard, then runs M(sgops.searchguard.sg_apply) with a folder, with lists, or with both.
      - Each call of the role applies each distinct input once for each cluster. The input is the lists, the options,
        and what the files hold. The host that applies has the module's result in C(searchguard_result).
        Those that share its input wait for it, and are then skipped, or fail with it.
      - With O(searchguard_prune), inputs that differ between the hosts of one cluster are refused.
        Under the linear strategy that happens before any write. With C(serial), or the strategies C(free) and
        C(host_pinned), the first input may have been applied, pruning included.
      - A connection variable that is left out falls back on its C(SEARCHGUARD_) environment variable.
        Do not rely on the play's C(module_defaults). A guard that the role would drop from them is refused.
    author: sgops.searchguard contributors
    options:
      searchguard_url:
        description: The modules' O(sgops.searchguard.sg_apply#module:url).
        type: raw
      searchguard_login_user:
        description: The modules' O(sgops.searchguard.sg_apply#module:login_user).
        type: str
      searchguard_login_password:
        description: The modules' O(sgops.searchguard.sg_apply#module:login_password).
        type: str
      searchguard_login_token:
        description: The modules' O(sgops.searchguard.sg_apply#module:login_token).
        type: str
      searchguard_client_cert:
        description: The modules' O(sgops.searchguard.sg_apply#module:client_cert).
        type: str
      searchguard_client_key:
        description: The modules' O(sgops.searchguard.sg_apply#module:client_key).
        type: str
      searchguard_client_key_password:
        description: The modules' O(sgops.searchguard.sg_apply#module:client_key_password).
        type: str
      searchguard_client_key_alias:
        description: The modules' O(sgops.searchguard.sg_apply#module:client_key_alias).
        type: str
        version_added: 1.2.0
      searchguard_ca_password:
        description: The modules' O(sgops.searchguard.sg_apply#module:ca_password).
        type: str
        version_added: 1.2.0
      searchguard_ca_path:
        description: The modules' O(sgops.searchguard.sg_apply#module:ca_path).
        type: str
      searchguard_client_cert_content:
        description: The modules' O(sgops.searchguard.sg_apply#module:client_cert_content).
        type: str
      searchguard_client_key_content:
        description: The modules' O(sgops.searchguard.sg_apply#module:client_key_content).
        type: str
      searchguard_ca_content:
        description: The modules' O(sgops.searchguard.sg_apply#module:ca_content).
        type: str
      searchguard_validate_certs:
        description: The modules' O(sgops.searchguard.sg_apply#module:validate_certs).
        type: bool
      searchguard_cluster_name:
        description: The modules' O(sgops.searchguard.sg_apply#module:cluster_name).
        type: str
      searchguard_timeout:
        description: The modules' O(sgops.searchguard.sg_apply#module:timeout).
        type: float
      searchguard_use_proxy:
        description: The modules' O(sgops.searchguard.sg_apply#module:use_proxy).
        type: bool
      searchguard_config_index:
        description: The modules' O(sgops.searchguard.sg_apply#module:config_index).
        type: str
      searchguard_retries:
        description: The modules' O(sgops.searchguard.sg_apply#module:retries).
        type: int
      searchguard_wait_retries:
        description: How often to try again while the cluster starts. The default waits for about two minutes.
        type: int
        default: 18
      searchguard_src:
        description: A folder of C(sg_*.yml) files, or a list of folders and files.
        type: raw
      searchguard_remote_src:
        description: Whether O(searchguard_src) is on the managed host.
        type: bool
        default: false
      searchguard_tenants:
        description: Tenants, with the options of M(sgops.searchguard.sg_tenant).
        type: list
        elements: dict
      searchguard_action_groups:
        description: Action groups, with the options of M(sgops.searchguard.sg_action_group).
        type: list
        elements: dict
      searchguard_roles:
        description: Roles, with the options of M(sgops.searchguard.sg_role).
        type: list
        elements: dict
      searchguard_internal_users:
        description: Users, with the options of M(sgops.searchguard.sg_internal_user).
        type: list
        elements: dict
      searchguard_role_mappings:
        description: Role mappings, with the options of M(sgops.searchguard.sg_role_mapping).
        type: list
        elements: dict
      searchguard_blocks:
        description: Blocks, with the options of M(sgops.searchguard.sg_block).
        type: list
        elements: dict
      searchguard_prune:
        description: The types whose undeclared entities are deleted.
        type: list
        elements: str
        choices: [tenants, action_groups, roles, internal_users, role_mappings, blocks]
      searchguard_prune_match:
        description: Prune only the names that match one of these globs. A blank is refused, and V(*) means every name.
        type: list
        elements: str
      searchguard_update_password:
        description: With V(on_create), existing users keep their passwords.
        type: str
        choices: [always, on_create]
        default: always
      searchguard_allow_lockout:
        description: Make the change even if the caller would lose its access.
        type: bool
        default: false
      searchguard_allow_reserved:
        description: On versions 6 and 7, with the admin certificate, change and prune reserved and hidden entities.
        type: bool
        default: false
      searchguard_include_config:
        description: On versions 6 and 7, apply C(sg_config.yml) too. An empty cluster needs that.
        type: bool
        default: false
      searchguard_allow_empty:
        description: Let O(searchguard_prune) empty a type whose file is there and has no entity.
        type: bool
        default: false
      searchguard_allow_override:
        description: Let a later folder of O(searchguard_src), or a list, replace or edit an earlier entity of its name.
        type: bool
        default: false
        version_added: 1.2.0
      searchguard_expect_plan:
        description: The C(plan_id) of an earlier run in check mode. Any other change is refused, and so is a blank.
        type: str
        version_added: 1.2.0
      searchguard_backup_dest:
        description: A folder on the host that applies, for a dated export of what is about to change.
        type: str
      searchguard_review_access:
        description: Work out who gains or loses which access, and show that first in the diff.
        type: bool
        default: false
      searchguard_access_rules:
        description: The module's O(sgops.searchguard.sg_apply#module:access_rules), which stop a change that breaks one.
        type: list
        elements: dict
      searchguard_access_rules_fail_on:
        description: The module's O(sgops.searchguard.sg_apply#module:access_rules_fail_on).
        type: str
        choices: [any, new]
        version_added: 1.2.0
      searchguard_allow_job_folder:
        description: In an AWX job, accept a O(searchguard_backup_dest) that is deleted with the job.
        type: bool
        version_added: 1.2.0
      searchguard_access_assume:
        description: The module's O(sgops.searchguard.sg_apply#module:access_assume).
        type: dict
