---
support:
  cluster_permissions: [cluster:monitor/health]
