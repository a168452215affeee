# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations


class ModuleDocFragment:
    DOCUMENTATION = r"""
options:
  state:
    description: Whether the entity should exist. V(absent) deletes all of it, whatever else the task lists.
    type: str
    choices: [present, absent]
    default: present
  description:
    description: A note for people. Version 6 has none, and leaves it out with a warning.
    type: str
notes:
  - An option that is left out or null stays as it is on the server. V([]), V({}) or, for text, V("") clears it.
"""

    FLAGS = r"""
options:
  reserved:
    description:
      - Whether the management API and Kibana are barred from changing the entity.
      - It needs the admin certificate, and before FLX O(allow_reserved). Otherwise it is left as it is, with a warning.
    type: bool
  hidden:
    description:
      - Whether the management API and Kibana are barred from seeing the entity.
      - It needs the admin certificate, and before FLX O(allow_reserved). Otherwise it is left as it is, with a warning.
    type: bool
"""

    RESERVED = r"""
options:
  allow_reserved:
    description:
      - On versions 6 and 7, change reserved and hidden entities and set those flags. It needs the admin certificate.
      - FLX with the admin certificate needs no such leave.
    type: bool
    default: false
    version_added: 1.1.0
"""

    MEMBERS = r"""
options:
  members:
    description:
      - What the named lists mean. With V(exact) they replace the stored lists.
      - With V(add) or V(remove) their members are added or removed and all others stay, so teams can share an entity.
      - V(remove) does nothing to an entity that does not exist.
      - Together with O(state=absent), a task that would delete more members than it names is refused.
    type: str
    choices: [exact, add, remove]
    default: exact
"""

    LOCKOUT = r"""
options:
  allow_lockout:
    description:
      - Make the change even if the caller would lose its account, its way to log in, or a role that it may need for the
        management API.
      - The admin certificate needs this only for an C(sg_config) that leaves no login method.
    type: bool
    default: false
"""
