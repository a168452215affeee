---
- name: Let a sales team read the orders of its region, without the cards
  sgops.searchguard.sg_role:
    name: sales_{{ sales_access_region }}
    cluster_permissions: [SGS_CLUSTER_COMPOSITE_OPS_RO]
    index_permissions:
      - index_patterns: [orders]
        allowed_actions: [SGS_READ]
        dls: { term: { region.keyword: "{{ sales_access_region }}" } }
        fls: [~card]

- name: Give its people an account with that role
  sgops.searchguard.sg_internal_user:
    name: "{{ item.name }}"
    password: "{{ item.password }}"
    search_guard_roles: ["sales_{{ sales_access_region }}"]
  loop: "{{ sales_access_users }}"
  loop_control:
    label: "{{ item.name }}"
