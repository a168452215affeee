LOOK:
  permissions:
  - "indices:data/read/*"
