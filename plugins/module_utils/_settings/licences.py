# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What a licence key says about itself. Only the server can judge its signature."""

from __future__ import annotations

import base64
import json

from .._base.type_names import CLASSIC_DOCUMENT
from .._entities.fields import Values
from .document import Document

IDENTITY = ("uid", "type", "issued_to", "expiry_date")


def stated_in(key: str) -> Values:
    """A key is base64 of a signed message, whose text is JSON. Empty for anything else."""
    try:
        message = base64.b64decode(key).decode()
        stated = json.JSONDecoder().raw_decode(message, message.index("{"))[0]
    except ValueError:
        return {}
    return {name: stated.get(name) for name in IDENTITY} if stated.get("uid") else {}


def with_renewed_licence(stored: Document, content: Values) -> Values | None:
    """The content with the cluster's own licence, if that expires later than the one in it."""
    if stored.name == CLASSIC_DOCUMENT:
        own = stored.content.get("dynamic", {}).get("license")
        if is_renewal(own, of=content.get("dynamic", {}).get("license")):
            return {**content, "dynamic": {**content["dynamic"], "license": own}}
    elif is_renewal(stored.content.get("key"), of=content.get("key")):
        return {**content, "key": stored.content["key"]}
    return None


def is_renewal(key: object, of: object) -> bool:
    """Whether the one key expires later than the other. Their dates sort as text."""
    later, earlier = (str(stated_in(str(one)).get("expiry_date") or "") for one in (key, of))
    return bool(earlier) and later > earlier
