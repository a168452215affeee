#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_auth_token_info
short_description: List Search Guard auth tokens
version_added: 1.0.0
description:
  - Lists the caller's tokens, or everybody's for a caller with C(SGS_MANAGE_ALL_AUTH_TOKEN). No JWT is ever returned.
author:
  - sgops.searchguard contributors (!UNKNOWN)
extends_documentation_fragment:
  - sgops.searchguard.connection
  - sgops.searchguard.attributes.info
  - sgops.searchguard.attributes
options:
  name:
    description: Only tokens with this name.
    type: str
  owner:
    description: Only this user's tokens.
    type: str
  query:
    description: An Elasticsearch query on the stored tokens. For an exact match of text, add C(.keyword) to the field.
    type: dict
  include_inactive:
    description: Also list revoked and expired tokens.
    type: bool
    default: false
seealso:
  - module: sgops.searchguard.sg_auth_token
"""

EXAMPLES = r"""
- name: List one user's live tokens
  sgops.searchguard.sg_auth_token_info:
    owner: ann
  register: anns

- name: Find the tokens that never expire
  sgops.searchguard.sg_auth_token_info:
    query:
      bool:
        must_not:
          - exists:
              field: expires_at
"""

RETURN = r"""
tokens:
  description: The tokens, oldest first.
  type: list
  elements: dict
  returned: success
  contains:
    id:
      description: The token's id.
      type: str
    name:
      description: The token's name.
      type: str
    owner:
      description: The user that the token belongs to.
      type: str
    created_at:
      description: When it was made, in ISO 8601.
      type: str
      sample: "2026-01-31T09:00:00Z"
    expires_at:
      description: When it expires, in ISO 8601. Null for never.
      type: str
    revoked_at:
      description: When it was revoked, in ISO 8601. Null if it was not.
      type: str
    requested:
      description: Its privileges as the server stores them.
      type: dict
    active:
      description: Whether it is neither revoked nor expired.
      type: bool
"""

from ..module_utils._ansible.module import run_module
from ..module_utils._operations.auth_token import AUTH_TOKEN_INFO

OPERATION = AUTH_TOKEN_INFO


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
