---
# Needs the admin certificate: SEARCHGUARD_CLIENT_CERT and SEARCHGUARD_CLIENT_KEY. Set admin_password, best in a vault.
- name: Give a new cluster its first configuration
  hosts: localhost
  gather_facts: false
  tasks:
    - name: The login method, and an administrator
      sgops.searchguard.sg_apply:
        src: sgconfig
        include_config: true
        allow_reserved: true
        internal_users:
          - name: admin
            password: "{{ admin_password }}"
            reserved: true
