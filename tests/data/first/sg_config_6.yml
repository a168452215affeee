---
searchguard:
  dynamic:
    authc:
      staff:
        order: 0
        http_authenticator:
          type: basic
        authentication_backend:
          type: intern
