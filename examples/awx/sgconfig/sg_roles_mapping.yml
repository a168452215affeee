---
sales_emea:
  backend_roles: [sales]
