# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What the server and its files call the parts of a configuration that are no entities."""

from __future__ import annotations

META = "_sg_meta"
# The login settings of versions 6 and 7: the server's name for the type, and the name of its file and root key.
CONFIG = "config"
CLASSIC_DOCUMENT = "sg_config"
VARIABLES = "config_vars"
