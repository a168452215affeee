_sg_meta:
  type: rolesmapping
  config_version: 2
sales_auditor:
  users:
  - "no"
  - "007"
  - "jürgen"
sales_emea:
  users:
  - "007"
  backend_roles:
  - sales
