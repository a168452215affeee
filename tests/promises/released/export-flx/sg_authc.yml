auth_domains:
- type: "basic/internal_users_db"
