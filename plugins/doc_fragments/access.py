# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations


class ModuleDocFragment:
    REVIEW = r"""
options:
  review_access:
    description:
      - Work out who gains or loses which access by this task, and return it as C(access_changes), as readable lines in
        C(access_review), and as C(access_review_markdown).
      - This reads the whole configuration, and the names of the indices and aliases.
    type: bool
    default: false
    version_added: 1.1.0
"""

    RULES = r"""
options:
  access_rules:
    description:
      - Rules on who may have access and who must. They hold for every name that their pattern can match, and not just
        for today's indices.
      - A task that changes the configuration judges it as it would be afterwards, in check mode too, and on a violation
        fails before any write.
      - A rule has an C(action), which is V(read), V(write), V(delete), V(manage) or the name of an action. It has
        an C(index) or a C(tenant), each a name or a pattern, or neither for the cluster. It may have a C(name).
      - Its list C(only) has all the subjects that may do this, and its list C(must) has those that have to be able
        to. It needs at least one of the two.
      - A subject is V(user:NAME), V(backend_role:NAME), V(host:ADDRESS) or V(everybody), and may have wildcards. A
        backend role covers the internal users that have it.
      - What cannot be decided is a violation, unless the rule sets C(allow_unknown) to V(true).
    type: list
    elements: dict
    version_added: 1.1.0
"""

    FAIL_ON = r"""
options:
  access_rules_fail_on:
    description:
      - With V(new), a subject that broke a rule in the same way before the task gets a warning, and does not stop it.
      - That subject may gain more within the rule's pattern unnoticed.
    type: str
    choices: [any, new]
    default: any
    version_added: 1.2.0
"""

    # Goes with a review or with rules.
    ASSUME = r"""
options:
  access_assume:
    description:
      - Settings that bear on access and that the server does not show. Each that is left out counts at its default,
        and the result's C(assumptions) says so.
      - A value given here wins over one that the server does show.
    type: dict
    version_added: 1.1.0
    suboptions:
      roles_mapping_resolution:
        description:
          - The node setting C(searchguard.roles_mapping_resolution), or on FLX C(role_mapping.resolution_mode) in
            C(sg_authz), which only the admin certificate can read.
        type: str
        choices: [MAPPING_ONLY, BACKENDROLES_ONLY, BOTH]
      dfm_empty_overrides_all:
        description: The node setting C(searchguard.dfm_empty_overrides_all) of the later releases of version 7.
        type: bool
      admin_only_indices:
        description: The node setting C(searchguard.admin_only_indices) of FLX.
        type: list
        elements: str
      multi_rolespan_enabled:
        description: The setting of this name in C(sg_config), for a login that may not read it.
        type: bool
      dls_implementation:
        description: C(use_impl) in C(sg_authz_dlsfls) on FLX 1 and 2, which only the admin certificate can read.
        type: str
        choices: [legacy, flx]
      external_logins:
        description:
          - Whether anybody but the internal users can log in. On FLX only the admin certificate can read that.
          - If so, a pattern such as C(${user_name}) may give somebody any index.
        type: bool
      api_roles:
        description:
          - The node setting C(searchguard.restapi.roles_enabled).
          - With it, a task may take any role from the caller, as long as the caller keeps one of these.
        type: list
        elements: str
        version_added: 1.2.0
"""
