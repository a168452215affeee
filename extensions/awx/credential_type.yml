---
name: Search Guard
description: A password, token or certificate login for the sgops.searchguard collection
kind: cloud
inputs:
  fields:
    - id: url
      label: Address
      type: string
      help_text: Such as https://es1:9200. Separate several with commas.
    - id: cluster_name
      label: Cluster name
      type: string
      help_text: If it is set, jobs refuse a cluster with another name.
    - id: ca_cert
      label: CA certificate
      type: string
      multiline: true
    - id: username
      label: User name
      type: string
    - id: password
      label: Password
      type: string
      secret: true
    - id: token
      label: Token
      type: string
      secret: true
    - id: client_cert
      label: Admin certificate
      type: string
      multiline: true
    - id: client_key
      label: Key of the admin certificate
      type: string
      multiline: true
      secret: true
    - id: client_key_password
      label: Passphrase of the key
      type: string
      secret: true
  required:
    - url
injectors:
  file:
    template.ca_cert: "{{ ca_cert }}"
    template.client_cert: "{{ client_cert }}"
    template.client_key: "{{ client_key }}"
  env:
    SEARCHGUARD_URL: "{{ url }}"
    SEARCHGUARD_CLUSTER_NAME: "{{ cluster_name }}"
    SEARCHGUARD_CA_PATH: "{{ tower.filename.ca_cert }}"
    SEARCHGUARD_USER: "{{ username }}"
    SEARCHGUARD_PASSWORD: "{{ password }}"
    SEARCHGUARD_TOKEN: "{{ token }}"
    SEARCHGUARD_CLIENT_CERT: "{{ tower.filename.client_cert }}"
    SEARCHGUARD_CLIENT_KEY: "{{ tower.filename.client_key }}"
    SEARCHGUARD_CLIENT_KEY_PASSWORD: "{{ client_key_password }}"
