---
argument_specs:
  main:
    short_description: Start or remove a disposable Search Guard on loopback, for tests
    version_added: 1.2.0
    description:
      - Runs M(sgops.searchguard.sg_test_server), which needs Java, Maven and cryptography on the host.
      - Sets C(searchguard_test_connection), for C(module_defaults), and C(searchguard_test_environment), for the
        keyword C(environment). Both log in with the admin certificate.
    author: sgops.searchguard contributors
    options:
      searchguard_test_state:
        description: Whether the server runs, or is ended and deleted.
        type: str
        choices: [present, absent]
        default: present
      searchguard_test_dir:
        description: A folder for this one server, on the host.
        type: str
        default: ~/.cache/sgops-searchguard/test-server
      searchguard_test_version:
        description: The module's O(sgops.searchguard.sg_test_server#module:version).
        type: int
        choices: [6, 7]
        default: 7
      searchguard_test_elasticsearch_archive:
        description: The module's O(sgops.searchguard.sg_test_server#module:elasticsearch_archive).
        type: str
      searchguard_test_plugin_archive:
        description: The module's O(sgops.searchguard.sg_test_server#module:plugin_archive).
        type: str
      searchguard_test_demo_config:
        description: The module's O(sgops.searchguard.sg_test_server#module:demo_config).
        type: bool
        default: true
      searchguard_test_port:
        description: The module's O(sgops.searchguard.sg_test_server#module:port).
        type: int
      searchguard_test_settings:
        description: The module's O(sgops.searchguard.sg_test_server#module:settings).
        type: dict
