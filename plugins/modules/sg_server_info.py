#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_server_info
short_description: Tell what a Search Guard server is, and who the caller is
version_added: 1.0.0
description:
  - Needs a login, but no access to the management API. Waits for a cluster that is starting, as O(retries) allows.
author:
  - sgops.searchguard contributors (!UNKNOWN)
extends_documentation_fragment:
  - sgops.searchguard.connection
  - sgops.searchguard.attributes.info
  - sgops.searchguard.attributes
options:
  accept_empty:
    description:
      - On versions 6 and 7 with the admin certificate, describe a cluster that has no configuration, and do not wait
        for one. On FLX that is always so.
    type: bool
    default: false
    version_added: 1.1.0
seealso:
  - module: sgops.searchguard.sg_info
  - module: sgops.searchguard.sg_license
"""

EXAMPLES = r"""
- name: Wait up to two minutes for the cluster
  sgops.searchguard.sg_server_info:
    retries: 18
  register: server

- name: Stop early without API access
  ansible.builtin.assert:
    that: server.api_access
"""

RETURN = r"""
url:
  description: The address that answered.
  type: str
  returned: success
generation:
  description: V(6), V(7) or V(flx).
  type: str
  returned: success
  sample: flx
version:
  description: The plugin's version. Null where the caller may not monitor the cluster and the server does not tell.
  type: str
  returned: success
elasticsearch_version:
  description: Null where the caller may not monitor the cluster.
  type: str
  returned: success
cluster_name:
  description: The cluster's name.
  type: str
  returned: success
cluster_uuid:
  description: Null where the caller may not monitor the cluster.
  type: str
  returned: success
health:
  description: V(UP), or V(DOWN) for an FLX cluster that has no configuration yet.
  type: str
  returned: success
license:
  description: What the server says about its licence. Never the key.
  type: dict
  returned: success
caller:
  description: Who the server takes the caller for.
  type: dict
  returned: success
  contains:
    name:
      description: The user name.
      type: str
    backend_roles:
      description: Its backend roles.
      type: list
      elements: str
    roles:
      description: Its Search Guard roles.
      type: list
      elements: str
    admin_certificate:
      description: Whether it is the admin certificate.
      type: bool
certificates:
  description:
    - Under C(node) and C(client), each certificate's C(subject), C(issuer) and C(expires_at).
    - Each is null where there is none, or where the host lacks the library cryptography.
  type: dict
  returned: success
  version_added: 1.2.0
api_access:
  description: Whether the caller may manage entities.
  type: bool
  returned: success
features:
  description: Whether the server has C(management_api), C(blocks) and C(auth_tokens).
  type: dict
  returned: success
"""

from ..module_utils._ansible.module import run_module
from ..module_utils._operations.server_info import SERVER_INFO

OPERATION = SERVER_INFO


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
