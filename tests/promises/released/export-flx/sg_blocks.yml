_sg_meta:
  type: blocks
  config_version: 2
eve:
  type: name
  verdict: disallow
  value:
  - eve
