---
# The connection comes from SEARCHGUARD_URL and the other variables in docs/connecting.md.
# Set ann_password, best in a vault.
- name: Give the EMEA sales team its own view of the orders
  hosts: localhost
  gather_facts: false
  tasks:
    - name: A space for the team in Kibana
      sgops.searchguard.sg_tenant:
        name: sales
        description: Dashboards of the sales team

    - name: A role that sees one region's orders, without card numbers
      sgops.searchguard.sg_role:
        name: sales_emea
        cluster_permissions: [SGS_CLUSTER_COMPOSITE_OPS_RO]
        index_permissions:
          - index_patterns: [orders]
            allowed_actions: [SGS_READ]
            dls:
              term:
                region: emea
            fls: [~card]
        tenant_permissions:
          - tenant_patterns: [sales]
            allowed_actions: [SGS_KIBANA_ALL_WRITE]

    - name: Everybody in the team has the role
      sgops.searchguard.sg_role_mapping:
        name: sales_emea
        backend_roles: [sales]

    - name: Ann is in the team
      sgops.searchguard.sg_internal_user:
        name: ann
        password: "{{ ann_password }}"
        backend_roles: [sales]
