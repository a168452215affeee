---
support:
  backend_roles: [support]
