---
minor_changes:
  - all modules - need ``urllib3`` 1.26 or later in place of ``requests``, which installs it.
  - all modules - ``timeout`` is a deadline for the whole request, and an answer may have 256 MiB.
  - entity modules, sg_apply, sg_auth_token - warn of values that the server accepts and that can never work, of names that
    lead nowhere, of deleting what is in use, and when a filter, mask or exclusion goes.
  - sg_apply - returns ``summary``, and shows it first for a change that is large or deletes something.
  - sg_apply - takes a byte that is not UTF-8 in a comment, and a bare ``-`` where that grants nothing, with a warning.
  - sg_export - takes ``owner``, ``group`` and ``mode``.
  - sg_auth_token - takes ``dest_owner``, ``dest_group`` and ``dest_mode``.
security_fixes:
  - entity modules, sg_apply - on FLX 1.6 and 2, built-in entities are no longer overwritten, exported or listed as custom.
  - sg_role, sg_apply, sg_auth_token - from FLX 3, a declared ``exclude_index_permissions`` is an error even when the server
    still shows it, since it is not enforced. ``sg_info`` and ``sg_export`` warn of one.
  - entity modules - an LDAP name given as text is one member. It was split at its commas, so removing it removed nothing.
  - sg_export, sg_auth_token - no longer replace a symbolic link's target, a device or a vault-encrypted file.
  - sg_apply, sg_auth_token - a null ``prune_match`` and a null token ``name`` are refused, where they meant "all".
  - all modules - malformed or misspelt options are masked in ``invocation``.
bugfixes:
  - all modules - work with urllib3 1.26 against an IP address, without libyaml, and with bcrypt 3.2 or none.
  - all modules - the items of a loop and the tries of ``until`` no longer share stale knowledge of the server.
  - all modules - a 500 to a read is tried again, a proxy's 413 is not, and the admin certificate waits for a starting node.
  - all modules - a run with nothing to write takes no lock, and another local user cannot hold a writer up for long.
  - entity modules - the lock-out guard takes ``-x`` in a mapping for a negation only on FLX.
  - sg_internal_user - attributes are compared with their types where the server keeps them.
  - sg_settings - a flag given as text converges, and a document is never left empty.
  - sg_license, sg_config_var, sg_settings - a write that could not be confirmed is ``changed``.
  - sg_apply - warns of each of Search Guard's files that it does not apply.
