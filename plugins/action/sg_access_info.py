# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

from ..modules.sg_access_info import OPERATION
from ..plugin_utils._action import SearchGuardAction


class ActionModule(SearchGuardAction):
    operation = OPERATION
