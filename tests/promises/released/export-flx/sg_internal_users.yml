_sg_meta:
  type: internalusers
  config_version: 2
ann:
  hash: "$2b$04$RmIIM5E2WkAbtwAWdOmHTelR27UPBMpmhK1CyD8Tm0nYKQDPs0wxy"
  backend_roles:
  - sales
  attributes:
    level: 3
