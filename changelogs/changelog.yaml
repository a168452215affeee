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
  1.1.0:
    changes:
      bugfixes:
        - all modules - a 500 to a read is tried again, a proxy's 413 is not, and
          the admin certificate waits for a starting node.
        - all modules - a run with nothing to write takes no lock, and another local
          user cannot hold a writer up for long.
        - all modules - the items of a loop and the tries of ``until`` no longer share
          stale knowledge of the server.
        - all modules - work with urllib3 1.26 against an IP address, without libyaml,
          and with bcrypt 3.2 or none.
        - configure role - a blank ``searchguard_cluster_name`` no longer switches
          off the check of ``SEARCHGUARD_CLUSTER_NAME``.
        - configure role - every call is applied, and each distinct input once for
          each cluster. Inputs that differ between a cluster's hosts are refused with
          pruning.
        - configure role - hosts wait for the one that applies their input, and fail
          with it, under every strategy.
        - configure role, playbooks - with pruning, a blank or misspelt ``searchguard_prune_match``,
          a blank ``searchguard_src`` and a blank list of a pruned type are refused.
          Write ``*`` to prune every name.
        - entity modules - the lock-out guard takes ``-x`` in a mapping for a negation
          only on FLX.
        - offboard_user playbook - tries every step, and fails at the end naming what
          remains. A name with wildcards is refused.
        - playbooks - a variable that refers to an undefined one, a blank ``searchguard_update_password``
          and a blank ``searchguard_token_expires_after`` are errors, where they were
          taken for unset.
        - sg_apply - warns of each of Search Guard's files that it does not apply.
        - sg_internal_user - attributes are compared with their types where the server
          keeps them.
        - sg_license, sg_config_var, sg_settings - a write that could not be confirmed
          is ``changed``.
        - sg_settings - a flag given as text converges, and a document is never left
          empty.
        - sg_settings, sg_apply - with the admin certificate, an ``sg_config`` that
          stops every login is taken back, and a misspelt type of a login method gets
          a warning.
        - surveys - an unanswered question no longer replaces the job template's value,
          which could turn a narrow prune into a full one. POST the surveys again.
          The folder's question has no default now, so answer it or set ``searchguard_src``
          in the template.
      major_changes:
        - entity modules, sg_apply, configure role - ``allow_reserved`` changes reserved
          and hidden entities on versions 6 and 7.
        - entity modules, sg_apply, configure role - ``review_access`` says who gains
          or loses which access, and ``access_rules`` stop a change that breaks one.
        - sg_apply, configure role - initialise an empty cluster of version 6 or 7,
          with ``include_config``.
      minor_changes:
        - all modules - ``timeout`` is a deadline for the whole request, and an answer
          may have 256 MiB.
        - all modules - need ``urllib3`` 1.26 or later in place of ``requests``, which
          installs it.
        - all modules - take keys from the vault, from a role's ``files/``, as PKCS#12,
          and as text in ``client_cert_content``, ``client_key_content`` and ``ca_content``.
        - entity modules - the unchanged items of a loop share one read for up to
          a second.
        - entity modules - with the admin certificate, ``members`` loses nothing to
          writers on other machines.
        - entity modules, sg_apply, sg_auth_token - warn of values that the server
          accepts and that can never work, of names that lead nowhere, of deleting
          what is in use, and when a filter, mask or exclusion goes.
        - offboard_user playbook - publishes ``searchguard_remaining`` and ``searchguard_unknown_user``,
          and says when a user is unknown.
        - playbooks - ``backup``, ``restore`` and ``audit`` are new. ``apply`` and
          ``check_drift`` can print and publish the review.
        - playbooks - take the role's connection variables. ``apply`` and ``check_drift``
          also take its lists and options.
        - sg_apply - returns ``summary``, and shows it first for a change that is
          large or deletes something.
        - sg_apply - takes a byte that is not UTF-8 in a comment, and a bare ``-``
          where that grants nothing, with a warning.
        - sg_apply - with a password login, many differing hashes are written without
          being compared one by one.
        - sg_apply, configure role - ``backup_dest`` exports what is about to change,
          and ``allow_empty`` lets an empty file prune.
        - sg_auth_token - takes ``dest_owner``, ``dest_group`` and ``dest_mode``.
        - sg_export - takes ``owner``, ``group`` and ``mode``.
        - sg_export - without the admin certificate, each file gains a comment that
          hidden entities are missing. With it, ``sg_config.yml`` keeps its placeholders
          and has no defaults filled in.
        - sg_server_info - ``accept_empty`` describes a cluster of version 6 or 7
          that has no configuration.
        - sg_settings, sg_auth_token_service - with the admin certificate, write ``sg_config``
          where the management API cannot.
      release_summary: Replaces sgadmin on versions 6 and 7, and tells who can do
        what.
      security_fixes:
        - all modules - malformed or misspelt options are masked in ``invocation``.
        - entity modules - an LDAP name given as text is one member. It was split
          at its commas, so removing it removed nothing.
        - entity modules, sg_apply - on FLX 1.6 and 2, built-in entities are no longer
          overwritten, exported or listed as custom.
        - sg_apply, sg_auth_token - a null ``prune_match`` and a null token ``name``
          are refused, where they meant "all".
        - sg_export, sg_auth_token - no longer replace a symbolic link's target, a
          device or a vault-encrypted file.
        - sg_role, sg_apply, sg_auth_token - from FLX 3, a declared ``exclude_index_permissions``
          is an error even when the server still shows it, since it is not enforced.
          ``sg_info`` and ``sg_export`` warn of one.
    fragments:
      - first-configuration-and-access.yml
      - green-means-it-works.yml
      - role-and-playbooks.yml
    modules:
      - description: Ask who can do what in Search Guard
        name: sg_access_info
        namespace: ''
      - description: Check Search Guard files and lists without a cluster
        name: sg_validate
        namespace: ''
    release_date: '2026-12-21'
