---
_sg_meta:
  type: config
  config_version: 2
sg_config:
  dynamic:
    authc:
      staff:
        order: 0
        http_authenticator:
          type: basic
        authentication_backend:
          type: intern
