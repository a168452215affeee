---
# ansible-playbook sgops.searchguard.setup_awx -e @awx_settings.yml
searchguard_awx_scm_url: https://git.example.com/ops/searchguard.git

# Each job gets these from the inventory.
searchguard_src: sgconfig
searchguard_prune: [roles, role_mappings]
searchguard_prune_match: [sales_*]
# Backups need a volume that outlives the job.
# searchguard_backup_dest: /var/backups/searchguard
searchguard_access_rules:
  - name: Sales can read the orders
    index: orders
    action: read
    must: ["backend_role:sales"]
