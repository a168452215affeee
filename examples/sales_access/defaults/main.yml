---
sales_access_region: emea
# Each has a name and a password.
sales_access_users: []
