#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_auth_token_service
short_description: Configure Search Guard's auth token service
version_added: 1.0.0
description:
  - Changes the named settings of the service. The others stay as they are, and so does one that is null.
    An empty string removes a setting.
  - On version 7 it edits C(sg_config) and adds the login domain for tokens. It needs the same login as
    M(sgops.searchguard.sg_settings).
  - Changing a key or the audience makes every issued token invalid, and gives a warning.
author:
  - sgops.searchguard contributors (!UNKNOWN)
extends_documentation_fragment:
  - sgops.searchguard.connection
  - sgops.searchguard.attributes
  - sgops.searchguard.entity.lockout
  - sgops.searchguard.permissions.token_service
options:
  enabled:
    description: Whether tokens can be made and used.
    type: bool
  jwt_signing_key_hs512:
    description: At least 64 random bytes in base64url. Before FLX 1.6, the service needs this or O(jwt_signing_key).
    type: str
  jwt_signing_key:
    description: The signing key as a JSON Web Key. It is kept secret.
    type: dict
  jwt_encryption_key_a256kw:
    description: Exactly 32 random bytes in base64url. Without an encryption key, tokens are only signed.
    type: str
  jwt_encryption_key:
    description: The encryption key as a JSON Web Key. It is kept secret.
    type: dict
  jwt_aud_claim:
    description: The audience of issued tokens.
    type: str
  max_validity:
    description: The longest lifetime of a token, such as V(1y).
    type: str
  max_tokens_per_user:
    description: How many tokens a user may have, revoked ones included until they expire. The server's default is 100.
    type: int
  exclude_cluster_permissions:
    description:
      - Cluster actions that no new token may have. The server's default is the making of tokens, and V([]) lifts that.
    type: list
    elements: str
  freeze_privileges:
    description: Whether tokens keep the role definitions of the time when they were made.
    type: str
    choices: [user_chooses, always, never]
  token_cache:
    description: The cache of issued tokens. Since FLX 1.6.
    type: dict
    suboptions:
      enabled:
        description: Whether to use the cache.
        type: bool
      expire_after_write:
        description: How long an entry stays, such as V(60m).
        type: str
      expire_after_access:
        description: How long an unused entry stays.
        type: str
      max_size:
        description: The most entries to keep.
        type: int
seealso:
  - module: sgops.searchguard.sg_auth_token
  - module: sgops.searchguard.sg_settings
"""

EXAMPLES = r"""
- name: Turn tokens on
  sgops.searchguard.sg_auth_token_service:
    enabled: true
    jwt_signing_key_hs512: "{{ vault_token_signing_key }}"
    max_validity: 1y
"""

RETURN = r"""
settings:
  description: The service's settings as they now are, with the keys masked.
  type: dict
  returned: success
  sample: {enabled: true, max_validity: 1y}
"""

from ..module_utils._ansible.module import run_module
from ..module_utils._operations.auth_token_service import AUTH_TOKEN_SERVICE

OPERATION = AUTH_TOKEN_SERVICE


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
