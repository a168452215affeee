---
# Run it after team.yml, with -e also=PATTERN.
- name: Let the sales team read more indices, unless that opens the payroll
  hosts: localhost
  gather_facts: false
  tasks:
    - name: A second role for the team
      sgops.searchguard.sg_apply:
        roles:
          - name: sales_more
            index_permissions:
              - index_patterns: ["{{ also }}"]
                allowed_actions: [SGS_READ]
        role_mappings:
          - name: sales_more
            backend_roles: [sales]
        review_access: true
        access_rules:
          - name: Payroll
            index: pay-*
            action: read
            only: ["user:admin"]
