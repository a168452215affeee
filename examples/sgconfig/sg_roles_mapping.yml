---
SGS_ALL_ACCESS:
  reserved: true
  users: [admin]
