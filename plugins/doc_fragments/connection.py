# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations


class ModuleDocFragment:
    DOCUMENTATION = r"""
options:
  url:
    description:
      - The cluster's address, such as V(https://es1:9200). A path prefix is kept. Redirects are not followed.
      - Give several, as a list or with commas, to fail over between them.
      - Required, here or in E(SEARCHGUARD_URL).
    type: list
    elements: str
  login_user:
    description: The user for a password login. Falls back on E(SEARCHGUARD_USER).
    type: str
  login_password:
    description: The password of O(login_user). Falls back on E(SEARCHGUARD_PASSWORD).
    type: str
  login_token:
    description: A bearer token to log in with, instead of a password. Falls back on E(SEARCHGUARD_TOKEN).
    type: str
  client_cert:
    description:
      - The file of a client certificate, usually the admin certificate, as PEM or as PKCS#12 with its key.
      - Falls back on E(SEARCHGUARD_CLIENT_CERT).
      - The server prefers the admin certificate to any other login in the same request.
    type: path
  client_key:
    description:
      - The PEM file of the certificate's key, PKCS#1 or PKCS#8. Falls back on E(SEARCHGUARD_CLIENT_KEY).
      - Not needed when the key is in O(client_cert).
    type: path
  client_key_password:
    description: The passphrase of an encrypted key or a PKCS#12 file. Falls back on E(SEARCHGUARD_CLIENT_KEY_PASSWORD).
    type: str
  client_key_alias:
    description:
      - Which key to use, where the PKCS#12 file in O(client_cert) has several. Left out, it is the first.
      - Falls back on E(SEARCHGUARD_CLIENT_KEY_ALIAS).
    type: str
    version_added: 1.2.0
  ca_password:
    description:
      - The password of a PKCS#12 trust store in O(ca_path). Left out, O(client_key_password) is tried.
      - Falls back on E(SEARCHGUARD_CA_PASSWORD).
    type: str
    version_added: 1.2.0
  ca_path:
    description:
      - The PEM file of the CA to trust, and no other. Falls back on E(SEARCHGUARD_CA_PATH).
      - Without it, E(REQUESTS_CA_BUNDLE) or the system's CAs are used.
    type: path
  client_cert_content:
    description: PEM text in place of O(client_cert).
    type: str
    version_added: 1.1.0
  client_key_content:
    description: PEM text in place of O(client_key).
    type: str
    version_added: 1.1.0
  ca_content:
    description: PEM text in place of O(ca_path).
    type: str
    version_added: 1.1.0
  validate_certs:
    description: Whether to verify the server's certificate. Falls back on E(SEARCHGUARD_VALIDATE_CERTS).
    type: bool
    default: true
  cluster_name:
    description: Refuse to touch a cluster that has another name. Falls back on E(SEARCHGUARD_CLUSTER_NAME).
    type: str
  timeout:
    description:
      - Seconds for one request, from connecting to the end of the answer. Falls back on E(SEARCHGUARD_TIMEOUT).
      - A second is added for each password that the server has to hash.
    type: float
    default: 30
  retries:
    description:
      - How often to try again after a passing fault. Falls back on E(SEARCHGUARD_RETRIES).
      - The pause starts at half a second and doubles up to 8 seconds.
    type: int
    default: 5
  use_proxy:
    description: Whether to honour E(https_proxy) and E(no_proxy). Falls back on E(SEARCHGUARD_USE_PROXY).
    type: bool
    default: true
  config_index:
    description:
      - The name of Search Guard's own index, which the admin certificate reads and writes on versions 6 and 7.
      - Falls back on E(SEARCHGUARD_CONFIG_INDEX).
    type: str
    default: searchguard
requirements:
  - Python 3.8 or later
  - urllib3 1.26 or later
  - cryptography, for a PKCS#12 file on the host that runs the task
notes:
  - A relative O(ca_path), O(client_cert) or O(client_key) is looked for on the controller, as M(ansible.builtin.copy)
    does. It may be vault-encrypted there. An absolute path is on the host that runs the task.
  - An empty variable, or an empty file that a connection option names, counts as unset.
"""
