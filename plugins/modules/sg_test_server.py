#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_test_server
short_description: Start or remove a disposable Search Guard on loopback
version_added: 1.2.0
description:
  - Runs one node of Elasticsearch with Search Guard on the host, with keys of its own, for tests.
  - A server that was made with other options is replaced, and its data is lost. One that has stopped is started again.
  - Under root, the node runs as the user C(nobody).
  - The role P(sgops.searchguard.test_server#role) calls it, and keeps its result in variables.
author:
  - sgops.searchguard contributors (!UNKNOWN)
attributes:
  check_mode:
    description: Can run in check mode, and then predicts whether it would change something.
    support: full
  diff_mode:
    description: Returns what has changed, in diff mode.
    support: none
options:
  state:
    description: V(absent) ends the process that this module has started, and deletes the files that it has made.
    type: str
    choices: [present, absent]
    default: present
  dir:
    description: A folder for this one server. One that holds other files is refused.
    type: path
    required: true
  version:
    description:
      - Search Guard 7 release 38 on Elasticsearch 7.5.1, or 6 release 24 on 6.5.4.
      - Maven downloads them once into C(~/.cache/sgops-searchguard).
    type: int
    choices: [6, 7]
    default: 7
  elasticsearch_archive:
    description: In place of O(version), a zip or tar archive of Elasticsearch on the host.
    type: path
  plugin_archive:
    description: The zip of Search Guard's plugin for exactly that Elasticsearch, such as one of FLX.
    type: path
  demo_config:
    description:
      - Whether it starts with the vendor's demo configuration, in which C(admin) has the password C(admin).
      - Otherwise it is empty, as a new cluster is.
    type: bool
    default: true
  port:
    description: The port for HTTPS. By default, a free one.
    type: int
  settings:
    description: More lines for C(elasticsearch.yml), by their dotted keys. Those for addresses are refused.
    type: dict
requirements:
  - Java 17, unless the archive brings its own
  - Maven, for the first download
  - cryptography 3.1 or later
"""

EXAMPLES = r"""
- name: Start a server
  sgops.searchguard.sg_test_server:
    dir: test-server
  register: server

- name: Use it
  sgops.searchguard.sg_server_info:
  environment: "{{ server.environment }}"

- name: Remove it
  sgops.searchguard.sg_test_server:
    dir: test-server
    state: absent
"""

RETURN = r"""
connection:
  description: The options C(url), C(ca_path), C(client_cert) and C(client_key), for the admin certificate.
  type: dict
  returned: when the server runs
environment:
  description: The same as C(SEARCHGUARD_) variables.
  type: dict
  returned: when the server runs
log:
  description: The path of the node's log.
  type: str
  returned: when the server runs, except in check mode
"""

from ..module_utils._ansible.module import run_module
from ..module_utils._operations.test_server import TEST_SERVER

OPERATION = TEST_SERVER


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
