---
# From the repository's root:
#   ansible-galaxy collection build --output-path extensions/awx
#   ansible-builder build -f extensions/awx/execution-environment.yml -t searchguard-ee
version: 3
images:
  base_image:
    # Any image with dnf and Python 3.11 or later will do.
    name: fedora:43
dependencies:
  python_interpreter:
    package_system: python3
  ansible_core:
    package_pip: ansible-core>=2.16
  ansible_runner:
    package_pip: ansible-runner
  system:
    - openssh-clients [platform:rpm]
  galaxy:
    collections:
      # Only to store a rotated token in a credential.
      - name: awx.awx
      - name: collection/sgops-searchguard-1.1.0.tar.gz
        type: file
additional_build_files:
  - src: sgops-searchguard-1.1.0.tar.gz
    dest: collection
