_sg_meta:
  type: tenants
  config_version: 2
sales:
  description: "Dashboards für Verkäufe"
