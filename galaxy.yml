---
namespace: sgops
name: searchguard
version: 1.1.0
readme: README.md
description: Idempotent modules for the configuration of Search Guard, the security plugin for Elasticsearch
authors:
  - sgops.searchguard contributors
license:
  - GPL-3.0-or-later
tags: [security, database, elasticsearch, searchguard]
dependencies: {}
build_ignore:
  - .*
  - "*.tar.gz"
  - CONTRIBUTING.md
  - Makefile
  - pyproject.toml
  - requirements-de*.txt
  - changelogs/config.yaml
  - changelogs/fragments
  - changelogs/.plugin-cache.yaml
  - extensions/molecule
  - tests
  - tools
