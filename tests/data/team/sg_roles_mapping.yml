_sg_meta:
  type: rolesmapping
  config_version: 2

sales_emea:
  backend_roles: [sales]
  users: ["007"]
