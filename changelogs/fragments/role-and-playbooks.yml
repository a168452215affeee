---
minor_changes:
  - playbooks - take the role's connection variables. ``apply`` and ``check_drift`` also take its lists and options.
  - offboard_user playbook - publishes ``searchguard_remaining`` and ``searchguard_unknown_user``, and says when a user is unknown.
bugfixes:
  - surveys - an unanswered question no longer replaces the job template's value, which could turn a narrow prune into a full one.
    POST the surveys again. The folder's question has no default now, so answer it or set ``searchguard_src`` in the template.
  - configure role, playbooks - with pruning, a blank or misspelt ``searchguard_prune_match``, a blank ``searchguard_src`` and a blank
    list of a pruned type are refused. Write ``*`` to prune every name.
  - configure role - a blank ``searchguard_cluster_name`` no longer switches off the check of ``SEARCHGUARD_CLUSTER_NAME``.
  - configure role - every call is applied, and each distinct input once for each cluster. Inputs that differ between a cluster's hosts
    are refused with pruning.
  - configure role - hosts wait for the one that applies their input, and fail with it, under every strategy.
  - playbooks - a variable that refers to an undefined one, a blank ``searchguard_update_password`` and a blank
    ``searchguard_token_expires_after`` are errors, where they were taken for unset.
  - offboard_user playbook - tries every step, and fails at the end naming what remains. A name with wildcards is refused.
