---
sales_emea:
  cluster_permissions: [SGS_CLUSTER_COMPOSITE_OPS_RO]
  index_permissions:
    - index_patterns: [orders]
      allowed_actions: [SGS_READ]
