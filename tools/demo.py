"""`make demo`: an example playbook configures a real Search Guard."""

from __future__ import annotations

import contextlib
import re
import secrets
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from ansible_collections.sgops.searchguard.plugins.module_utils._test_server.installation import free_ports
from ansible_collections.sgops.searchguard.plugins.module_utils._test_server.keys import pki_in
from tests.support.paths import PROGRAMS, ROOT, ansible_environment
from tests.support.server import Server
from tools.harness import run_main

SERVER, FIRST, TEAM, PROPOSAL = (f"examples/{name}.yml" for name in ("server", "first", "team", "proposal"))
ORDERS = [
    {"region": "emea", "item": "kettle", "card": "4111-1111"},
    {"region": "apac", "item": "teapot", "card": "4222-2222"},
]


def heading(text: str) -> None:
    print(f"\n=== {text} ===", flush=True)


def play(server: Server, playbook: str, password: str, *options: str, expected: str) -> None:
    print(f"$ ansible-playbook {playbook} -e ... {' '.join(options)}", flush=True)
    environment = ansible_environment(**server.environment(), ANSIBLE_FORCE_COLOR=str(sys.stdout.isatty()))
    command = [str(PROGRAMS / "ansible-playbook"), playbook, *options]
    command += ["-e", f"ann_password={password} admin_password={password[::-1]}"]
    output = ""
    with subprocess.Popen(
        command, cwd=ROOT, env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as process:
        for line in map(bytes.decode, process.stdout or ()):
            print(line, end="", flush=True)
            output += line
    if not re.search(expected, output, re.DOTALL):
        sys.exit(f"The playbook's output should have matched '{expected}'.")


@contextlib.contextmanager
def empty_server() -> Iterator[Server]:
    heading("0. Start a disposable Search Guard. The first run downloads it")
    (port,) = free_ports(1)
    with tempfile.TemporaryDirectory() as folder:
        server = Server("demo", f"https://127.0.0.1:{port}", pki_in(Path(folder, "server/keys")))
        where = f"-esearchguard_test_dir='{folder}/server' searchguard_test_port={port}"
        try:
            play(server, SERVER, "", where, expected=ending(1))
            yield server
        finally:
            play(server, SERVER, "", where, "-esearchguard_test_state=absent", expected="failed=0")


def ending(changes: int) -> str:
    return rf"changed={changes} .*failed=0"


def show_orders(server: Server, who: str, login: object, expected: list[dict[str, str]]) -> None:
    hits = server.request("GET", "/orders/_search?sort=_doc", login=login).json()["hits"]["hits"]
    orders = [hit["_source"] for hit in hits]
    print(f"{who} sees:", *orders, sep="\n  ", flush=True)
    if orders != expected:
        sys.exit(f"{who} should have seen {expected}.")


def main() -> None:
    password = secrets.token_hex(12)
    with empty_server() as server:
        heading("1. Give the empty cluster its first configuration")
        play(server, FIRST, password, expected=ending(1))
        for number, order in enumerate(ORDERS):
            server.request("PUT", f"/orders/_doc/{number}?refresh=true", order).raise_for_status()

        heading("2. Configure a team")
        play(server, TEAM, password, "--diff", expected=ending(4))

        heading("3. Search the orders")
        show_orders(server, "The administrator", ("admin", password[::-1]), ORDERS)
        show_orders(server, "Ann", ("ann", password), [{"region": "emea", "item": "kettle"}])

        heading("4. Run again: nothing changes")
        play(server, TEAM, password, expected=ending(0))

        heading("5. Somebody gives the role to the interns by hand, and a check catches it")
        drift = {"backend_roles": ["sales", "interns"]}
        server.request("PUT", "/_searchguard/api/rolesmapping/sales_emea", drift).raise_for_status()
        play(server, TEAM, password, "--check", "--diff", expected=ending(1))

        heading("6. A proposed role is reviewed: who would gain what?")
        review = r"\+ ann .*can now read returns"
        play(server, PROPOSAL, password, "--check", "--diff", "-e", "also=returns", expected=f"{review}.*{ending(1)}")

        heading("7. A careless one is stopped by a rule, before any write")
        play(server, PROPOSAL, password, "-e", "also=p*", expected=r"break its access rules.*changed=0 .*failed=1")
    print("The server is stopped. To start on your own cluster, copy the folder examples.")


if __name__ == "__main__":
    run_main(main)
