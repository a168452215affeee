sales_auditor:
  indices:
    orders:
      _masked_fields_:
      - card
      "*":
      - LOOK
    returns:
      _masked_fields_:
      - card
      "*":
      - LOOK
sales_emea:
  cluster:
  - "cluster:monitor/main"
  indices:
    orders:
      _dls_: "{\"term\": {\"region\": \"emea\"}}"
      _fls_:
      - "~card"
      "*":
      - LOOK
  tenants:
    sales: RW
