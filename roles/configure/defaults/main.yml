---
searchguard_wait_retries: 18
searchguard_remote_src: false
searchguard_update_password: always
searchguard_allow_lockout: false
searchguard_allow_reserved: false
searchguard_include_config: false
searchguard_allow_empty: false
searchguard_review_access: false
