---
security_fixes:
  - entity modules - ``state=absent`` with ``members=remove`` or ``members=add`` is refused where it would delete more
    than the task names. It used to delete the whole entity.
  - entity modules, sg_apply - on FLX with a password login, a write that met another writer's change was lost, and
    reported as ``changed``. It is now planned and sent again.
  - sg_role, sg_action_group, sg_apply - warn of a filter, field rule or mask that another entry, a later rule or an
    alias undoes, and of each change that may show more or that lifts an exclusion.
  - sg_auth_token - warns when a live token may have more than its owner. So do the entity modules, when they take
    access away that a token keeps.
minor_changes:
  - entity modules, sg_auth_token - a removal that finds nothing warns when a name like it stays, and so does a new
    entity.
  - entity modules, sg_apply - warn of ``!x`` or ``~x`` for ``-x``, and of a negation that a later member overrules.
  - sg_internal_user - a blank attribute gets a warning, and is no longer taken for a missing one.
  - entity modules, sg_auth_token - warn of a null list, and of a number or truth value where text is meant.
  - entity modules, sg_apply - the caller may lose a role for data while it keeps one that may do anything. With
    ``access_assume.api_roles`` the lock-out guard is exact.
  - sg_block - takes wildcards and ranges in a ``net_mask``. A ``disallow`` block is deleted with its last value.
  - sg_role, sg_apply - warn of a DLS template that is no JSON once it is filled in, an unknown query type, an
    attribute that no login method fills, and on FLX of an alias under ``index_patterns``.
  - all modules - a failure in check mode says that earlier tasks have changed nothing.
  - sg_internal_user, sg_apply - a new password names the user's tokens, which go on working.
  - sg_role, sg_auth_token - on FLX, warn of a new ``-x`` that another pattern or entry overrules.
  - sg_auth_token_service - warns that a new exclusion or limit does not reach the live tokens.
  - sg_auth_token, sg_auth_token_service - warn of an unknown action group, and of a null setting.
  - sg_block - warns when the last ``allow`` block gets another verdict or type.
  - sg_apply - warns of a null password.
  - sg_role, sg_apply - warn of a grant on an alias with a filter, which opens the whole index.
  - sg_role, sg_auth_token, sg_auth_token_service - warn of an exclusion that does not close the management API.
  - sg_role, sg_action_group - warn when a grant that is taken out stays covered by another.
  - sg_action_group - names the tokens whose exclusions it lifts.
  - sg_internal_user - warns when a new user's name opens an index, and refuses a masked password.
bugfixes:
  - sg_internal_user, sg_apply - an attribute that is also the start of a dotted one is refused.
  - sg_auth_token - a list as ``id``, ``name`` or ``owner`` is refused, and an unknown ``id`` gets a warning. Such a task
    used to be ``ok`` and revoke nothing.
  - sg_auth_token, sg_export - an unquoted mode such as ``660``, which YAML reads as a decimal number, is refused. It
    could leave a secret readable by everybody.
  - entity modules - a list or a mapping as a name or a password is refused, and so is a password that is still
    encrypted. Its printed form used to be stored.
  - sg_internal_user, sg_apply - the password ``None``, which a filter makes of a null variable, is refused.
  - sg_access_info, sg_role, sg_apply - on FLX 3 and later, a role's rule on an alias replaces its rule on a member.
  - sg_block - text in ``value`` is split at commas, as in other lists. Give a name that has a comma as a list.
  - entity modules - text in place of a list is split at line breaks too.
  - sg_block, sg_role_mapping - a regular expression that Java cannot compile is refused, since it stops every login.
    So is an inverted network mask. Addresses are added and removed by value.
  - sg_block - ``members=add`` and ``members=remove`` no longer change a block's type or verdict.
  - sg_internal_user, sg_apply - on FLX with a password login, comparing a ``password_hash`` no longer fails the task.
  - sg_auth_token - a token counts as working only if it logs in as its owner, also with anonymous login or required
    client certificates. A new token is tried before the old ones are revoked.
  - sg_auth_token - a token that is made while the task's ``timeout`` runs out is revoked, or named in the error.
  - sg_auth_token - check mode judges ``roles`` and the limit of tokens as the server does.
  - sg_auth_token_service - an encryption key of more than 32 bytes is refused.
  - sg_config_var - on ansible-core 2.22, only a secret value is masked in later tasks.
  - entity modules - check mode and the error know ``searchguard.restapi.endpoints_disabled``.
  - sg_apply, sg_validate - a Markdown fence around a file is named, and so is the line of a no-break space.
