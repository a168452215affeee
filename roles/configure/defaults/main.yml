---
# searchguard_wait_retries has its default in tasks/main.yml, since the playbooks wait only where it is set.
searchguard_remote_src: false
searchguard_update_password: always
searchguard_allow_lockout: false
searchguard_allow_reserved: false
searchguard_include_config: false
searchguard_allow_empty: false
searchguard_allow_override: false
searchguard_review_access: false
