# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The permissions of roles and tokens. Ansible does not merge suboptions, so each variant is put together here."""

from __future__ import annotations

_OPTIONS = r"""
options:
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
        required: true{actions}{restrictions}{document_types}
  alias_permissions:
    description: What is allowed on aliases. Since FLX 3.
    type: list
    elements: dict
    suboptions:
      alias_patterns:
        description: The aliases, as names, wildcards or regular expressions between slashes.
        type: list
        elements: str
        required: true{actions}{restrictions}
  data_stream_permissions:
    description: What is allowed on data streams. Since FLX 3.
    type: list
    elements: dict
    suboptions:
      data_stream_patterns:
        description: The data streams, as names, wildcards or regular expressions between slashes.
        type: list
        elements: str
        required: true{actions}{restrictions}
  tenant_permissions:
    description: What is allowed in Kibana's tenants, usually V(SGS_KIBANA_ALL_READ) or V(SGS_KIBANA_ALL_WRITE).
    type: list
    elements: dict
    suboptions:
      tenant_patterns:
        description:
          - The tenants, as names, wildcards or regular expressions between slashes.
          - From FLX 1.6, each of a role's must match a tenant that exists.
        type: list
        elements: str
        required: true{actions}
  exclude_cluster_permissions:
    description: Cluster actions that are denied whatever allows them. Since version 7 release 46.1.
    type: list
    elements: str
  exclude_index_permissions:
    description: Index actions that are denied whatever allows them. From version 7 release 46.1 to FLX 2.{exclusions}
"""

_SERVICE_OPTIONS = r"""
options:
  exclude_index_permissions:
    description: Index actions that no token may have. Gone from FLX 3.{exclusions}
"""

_EXCLUSIONS = r"""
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
        required: true"""

_ACTIONS = r"""
      allowed_actions:
        description: The actions and action groups that are allowed on them.
        type: list
        elements: str"""

_RESTRICTIONS = r"""
      dls:
        description:
          - A query that limits the documents that can be read, as a mapping or as text.
          - It does not limit writes. With write actions, a user can replace or delete a document that it hides.
          - Give it as text when it is not JSON, as with an unquoted C(${user_name}).
        type: raw
      fls:
        description: The fields that are visible. Start each with C(~) to hide it instead.
        type: list
        elements: str
      masked_fields:
        description:
          - The fields whose values are anonymised. Only text is, so hide a number with C(fls).
          - For the members of an object, write V(object.*).
        type: list
        elements: str"""

_DOCUMENT_TYPES = r"""
      document_types:
        description: The document types. Version 6 only, where the default is all of them.
        type: list
        elements: str"""


class ModuleDocFragment:
    ROLE: str = _OPTIONS.format(
        actions=_ACTIONS, restrictions=_RESTRICTIONS, document_types=_DOCUMENT_TYPES, exclusions=_EXCLUSIONS
    )
    TOKEN: str = _OPTIONS.format(
        actions=f"{_ACTIONS}\n        required: true", restrictions="", document_types="", exclusions=_EXCLUSIONS
    )
    TOKEN_SERVICE: str = _SERVICE_OPTIONS.format(exclusions=_EXCLUSIONS)
