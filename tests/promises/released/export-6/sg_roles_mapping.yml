sales_auditor:
  users:
  - "no"
  - "007"
  - "jürgen"
sales_emea:
  users:
  - "007"
  backendroles:
  - sales
