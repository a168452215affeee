# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What the server's settings call the login methods that the collection has to know."""

from __future__ import annotations

INTERNAL_BACKEND = "com.floragunn.searchguard.auth.internal.InternalAuthenticationBackend"
INTERNAL_BACKEND_NAMES = ("intern", "internal", INTERNAL_BACKEND)
TOKEN_DOMAIN_TYPE = "sg_auth_token"
