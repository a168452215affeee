---
galaxy_info:
  author: sgops.searchguard contributors
  description: Applies a Search Guard configuration once for each cluster in the play
  license: GPL-3.0-or-later
  min_ansible_version: "2.16"
dependencies: []
