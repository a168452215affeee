_sg_meta:
  type: actiongroups
  config_version: 2
LOOK:
  type: index
  allowed_actions:
  - "indices:data/read/*"
