"""Where the project's parts are."""

import os
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# The Makefile links the collection in here, since Ansible finds it only under ansible_collections/.
COLLECTIONS = ROOT / ".build/collections"
PROGRAMS = Path(sys.executable).parent
RELEASED = ROOT / "tests/promises/released"


def ansible_environment(**more):
    """The caller's environment, less whatever would point a playbook at another cluster."""
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("SEARCHGUARD_", "ANSIBLE_")) and not name.lower().endswith("_proxy")
    }
    return {
        **inherited,
        "PATH": f"{PROGRAMS}{os.pathsep}{os.environ['PATH']}",
        "PYTHONWARNINGS": "ignore:DSA is deprecated",
        "ANSIBLE_COLLECTIONS_PATH": str(COLLECTIONS),
        "ANSIBLE_CONFIG": str(ROOT / "tests/ansible.cfg"),
        "ANSIBLE_PYTHON_INTERPRETER": os.environ.get("SG_TEST_MODULE_PYTHON", sys.executable),
        **more,
    }
