---
security_fixes:
  - playbooks - a guard such as ``searchguard_cluster_name``, ``searchguard_prune_match`` or ``searchguard_access_rules`` is
    refused where the playbook would not see it, as in the project's ``group_vars``. It used to be ignored.
  - restore, offboard_user - obey ``searchguard_access_rules``. A restore is refused under ``searchguard_prune_match``,
    unless ``searchguard_restore_every_name`` is set.
  - playbooks, configure - in AWX, a backup or a token's file that would go with the job is refused before any change.
  - AWX surveys - those for ``apply`` and ``check_drift`` no longer ask for a folder or for pruning. Replace the ones that you
    have installed, in which a blank name prunes every name.
  - offboard_user - with ``searchguard_src``, fails while the files would bring the user back.
minor_changes:
  - sg_apply, configure, playbooks - add ``plan_id`` and ``expect_plan``, to apply exactly what was reviewed.
  - sg_apply, sg_validate, configure - add ``allow_override``, to layer folders and lists.
  - entity modules, sg_settings - add ``access_rules``. These and ``sg_apply`` take ``access_rules_fail_on``.
  - sg_validate - add ``find_user``.
  - setup_awx - this new playbook sets AWX up, with a workflow of review, approval and apply.
  - rotate_token - can store the token in an AWX credential.
  - test_server - this new role, and the module ``sg_test_server``, run a disposable Search Guard for tests.
bugfixes:
  - sg_auth_token - refuses a ``dest`` of several lines, which it used to overwrite.
  - configure - refuses a guard in ``module_defaults``, which it used to drop.
  - sg_apply - shows a deletion through the callback. Its own output corrupted that of a JSON callback.
  - apply, restore, backup - publish ``searchguard_backup_path`` when they have made a backup, and only then.
  - all modules - a certificate without its key is named as such.
