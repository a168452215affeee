---
galaxy_info:
  author: sgops.searchguard contributors
  description: Starts and removes a disposable Search Guard on loopback, for tests
  license: GPL-3.0-or-later
  min_ansible_version: "2.16"
dependencies: []
