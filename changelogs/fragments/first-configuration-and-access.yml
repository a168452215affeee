---
release_summary: Replaces sgadmin on versions 6 and 7, and tells who can do what.
major_changes:
  - sg_apply, configure role - initialise an empty cluster of version 6 or 7, with ``include_config``.
  - entity modules, sg_apply, configure role - ``allow_reserved`` changes reserved and hidden entities on versions 6 and 7.
  - entity modules, sg_apply, configure role - ``review_access`` says who gains or loses which access, and ``access_rules`` stop
    a change that breaks one.
minor_changes:
  - sg_apply, configure role - ``backup_dest`` exports what is about to change, and ``allow_empty`` lets an empty file prune.
  - playbooks - ``backup``, ``restore`` and ``audit`` are new. ``apply`` and ``check_drift`` can print and publish the review.
  - all modules - take keys from the vault, from a role's ``files/``, as PKCS#12, and as text in ``client_cert_content``,
    ``client_key_content`` and ``ca_content``.
  - sg_settings, sg_auth_token_service - with the admin certificate, write ``sg_config`` where the management API cannot.
  - entity modules - with the admin certificate, ``members`` loses nothing to writers on other machines.
  - entity modules - the unchanged items of a loop share one read for up to a second.
  - sg_apply - with a password login, many differing hashes are written without being compared one by one.
  - sg_export - without the admin certificate, each file gains a comment that hidden entities are missing. With it,
    ``sg_config.yml`` keeps its placeholders and has no defaults filled in.
  - sg_server_info - ``accept_empty`` describes a cluster of version 6 or 7 that has no configuration.
