"""The servers that the integration tests run on, and what each of them has."""

import contextlib
import os
from dataclasses import dataclass
from pathlib import Path

from ansible_collections.sgops.searchguard.plugins.module_utils._test_server.keys import Pki
from tests.support.launcher import launch
from tests.support.server import Server
from tests.support.standin import serve

V6, V7, FLX = 6, 7, 8
# The launcher's servers refuse this password, as a cluster with password rules would.
WEAK_PASSWORD = "weak-choice"
PASSWORD_RULES = {
    "searchguard.restapi.password_validation_regex": f"(?s)(?!{WEAK_PASSWORD}$).*",
    "searchguard.restapi.password_validation_error_message": "Choose a stronger one",
}


@dataclass(frozen=True)
class Target:
    name: str
    release: tuple[int, ...]

    @property
    def generation(self):
        return self.release[0]

    @property
    def traits(self):
        release, is_standin = self.release, self.name.startswith("standin")
        traits = {
            "v6": self.generation == V6,
            "v7": self.generation == V7,
            "classic": self.generation != FLX,
            "modern": self.generation != V6,
            "flx": self.generation == FLX,
            "released_flx": release >= (FLX, 1),
            "flx3": release >= (FLX, 3),
            "flx4": release >= (FLX, 4),
            "alias_grants": self.generation != FLX or release >= (FLX, 3),
            "blocks": release >= (V7, 41),
            "exclusions": release >= (V7, 47),
            "tokens": release >= (V7, 49) and release != (FLX, 0),
            "token_routes": release >= (V7, 49),
            "real": not is_standin,
            "standin": is_standin,
            "launched": not is_standin and self.name != "external",
        }
        return {name if present else f"no_{name}" for name, present in traits.items()}

    def start(self):
        if self.name == "external":
            return contextlib.nullcontext(_external_server())
        return serve(self.name) if "standin" in self.traits else launch(self.name, PASSWORD_RULES)


BUILT_IN = (
    Target("sg7-38", (V7, 38)),
    Target("sg6-24", (V6, 24)),
    Target("standin-53", (V7, 53)),
    Target("standin-flx1", (FLX, 1, 6)),
    Target("standin-flx3", (FLX, 3)),
    Target("standin-flx4", (FLX, 4)),
)


def targets():
    if os.environ.get("SG_TEST_URL"):
        generation, *number = os.environ["SG_TEST_RELEASE"].split(".")
        return [Target("external", (FLX if generation == "flx" else int(generation), *map(int, number)))]
    chosen = os.environ.get("SG_TEST_SERVERS")
    return [target for target in BUILT_IN if not chosen or target.name in chosen.split(",")]


def _external_server():
    ca, cert, key = (Path(os.environ[f"SG_TEST_{name}"]) for name in ("CA", "ADMIN_CERT", "ADMIN_KEY"))
    login = os.environ.get("SG_TEST_USER", "admin"), os.environ.get("SG_TEST_PASSWORD", "admin")
    # The fault proxy needs a certificate to show, and a node's is the one that the tests' CA trusts.
    node_cert, node_key = (Path(os.environ.get(f"SG_TEST_NODE_{name}", "")) for name in ("CERT", "KEY"))
    return Server("external", os.environ["SG_TEST_URL"], Pki(ca, node_cert, node_key, cert, key), login)
