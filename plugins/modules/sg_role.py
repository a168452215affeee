#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_role
short_description: Manage a Search Guard role
version_added: 1.0.0
description:
  - Creates, changes or deletes one role. Each list of permissions that the task names replaces the stored list.
  - A permission that the server cannot express is an error, never left out.
author:
  - sgops.searchguard contributors (!UNKNOWN)
extends_documentation_fragment:
  - sgops.searchguard.connection
  - sgops.searchguard.attributes
  - sgops.searchguard.entity
  - sgops.searchguard.entity.flags
  - sgops.searchguard.entity.lockout
options:
  name:
    description: The role's name.
    type: str
    required: true
  cluster_permissions:
    description: The actions and action groups that are allowed on the cluster.
    type: list
    elements: str
  index_permissions:
    description: What is allowed on indices.
    type: list
    elements: dict
    suboptions:
      index_patterns:
        description:
          - The indices, as names, wildcards or regular expressions between slashes.
          - On FLX, a pattern that starts with C(-) subtracts from those before it. Version 6 takes no dots.
        type: list
        elements: str
        required: true
      allowed_actions:
        description: The actions and action groups that are allowed on them.
        type: list
        elements: str
      dls:
        description:
          - A query that limits the documents, as a mapping or as text.
          - Give it as text when it is not JSON, as with an unquoted C(${user_name}).
        type: raw
      fls:
        description: The fields that are visible. Start each with C(~) to hide it instead.
        type: list
        elements: str
      masked_fields:
        description: The fields whose values are anonymised.
        type: list
        elements: str
      document_types:
        description: The document types. Version 6 only, where the default is all of them.
        type: list
        elements: str
  alias_permissions:
    description: What is allowed on aliases. Since FLX 3.
    type: list
    elements: dict
    suboptions:
      alias_patterns:
        description: The aliases, as names, wildcards or regular expressions between slashes.
        type: list
        elements: str
        required: true
      allowed_actions:
        description: The actions and action groups that are allowed on them.
        type: list
        elements: str
      dls:
        description:
          - A query that limits the documents, as a mapping or as text.
          - Give it as text when it is not JSON, as with an unquoted C(${user_name}).
        type: raw
      fls:
        description: The fields that are visible. Start each with C(~) to hide it instead.
        type: list
        elements: str
      masked_fields:
        description: The fields whose values are anonymised.
        type: list
        elements: str
  data_stream_permissions:
    description: What is allowed on data streams. Since FLX 3.
    type: list
    elements: dict
    suboptions:
      data_stream_patterns:
        description: The data streams, as names, wildcards or regular expressions between slashes.
        type: list
        elements: str
        required: true
      allowed_actions:
        description: The actions and action groups that are allowed on them.
        type: list
        elements: str
      dls:
        description:
          - A query that limits the documents, as a mapping or as text.
          - Give it as text when it is not JSON, as with an unquoted C(${user_name}).
        type: raw
      fls:
        description: The fields that are visible. Start each with C(~) to hide it instead.
        type: list
        elements: str
      masked_fields:
        description: The fields whose values are anonymised.
        type: list
        elements: str
  tenant_permissions:
    description: What is allowed in Kibana's tenants.
    type: list
    elements: dict
    suboptions:
      tenant_patterns:
        description:
          - The tenants, as names, wildcards or regular expressions between slashes.
          - From FLX 1.6, each must match a tenant that exists.
        type: list
        elements: str
        required: true
      allowed_actions:
        description: Usually V(SGS_KIBANA_ALL_READ) or V(SGS_KIBANA_ALL_WRITE).
        type: list
        elements: str
  exclude_cluster_permissions:
    description: Cluster actions that are denied whatever allows them. Since version 7 release 46.1.
    type: list
    elements: str
  exclude_index_permissions:
    description: Index actions that are denied whatever allows them. From version 7 release 46.1 to FLX 2.
    type: list
    elements: dict
    suboptions:
      index_patterns:
        description: The indices, as names, wildcards or regular expressions between slashes.
        type: list
        elements: str
        required: true
      actions:
        description: The actions and action groups that are denied on them.
        type: list
        elements: str
        required: true
"""

EXAMPLES = r"""
- name: Let a team read its region's orders, without card numbers
  sgops.searchguard.sg_role:
    name: sales_emea
    cluster_permissions: [SGS_CLUSTER_COMPOSITE_OPS_RO]
    index_permissions:
      - index_patterns: [orders-*]
        allowed_actions: [SGS_READ]
        dls:
          term:
            region: emea
        fls: [~card_number]

- name: Take away its cluster permissions, and leave the rest
  sgops.searchguard.sg_role:
    name: sales_emea
    cluster_permissions: []

- name: Delete the role
  sgops.searchguard.sg_role:
    name: sales_emea
    state: absent
"""

RETURN = r"""
role:
  description: The role as it now is, in the form of this module's options. Null when it does not exist.
  type: dict
  returned: success
  sample: {name: sales_emea, cluster_permissions: [SGS_CLUSTER_COMPOSITE_OPS_RO]}
"""

from ..module_utils._engine.module import run_module
from ..module_utils._entities.kinds import ROLE
from ..module_utils._operations.entity import entity_operation

OPERATION = entity_operation(ROLE)


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
