_sg_meta:
  type: roles
  config_version: 2
sales_auditor:
  index_permissions:
  - index_patterns:
    - orders
    - returns
    allowed_actions:
    - LOOK
    masked_fields:
    - card
  reserved: true
sales_emea:
  description: "Orders of one region"
  cluster_permissions:
  - "cluster:monitor/main"
  index_permissions:
  - index_patterns:
    - orders
    allowed_actions:
    - LOOK
    dls: "{\"term\": {\"region\": \"emea\"}}"
    fls:
    - "~card"
  tenant_permissions:
  - tenant_patterns:
    - sales
    allowed_actions:
    - SGS_KIBANA_ALL_WRITE
