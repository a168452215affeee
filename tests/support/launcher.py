"""The role test_server's installation, under a supervisor that ends it with the tests, however they end."""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import requests

from ansible_collections.sgops.searchguard.plugins.module_utils._base.errors import SearchGuardError
from ansible_collections.sgops.searchguard.plugins.module_utils._test_server.downloads import QUICK_START, downloaded
from ansible_collections.sgops.searchguard.plugins.module_utils._test_server.installation import (
    Installation,
    free_ports,
)
from ansible_collections.sgops.searchguard.plugins.module_utils._test_server.java import java_home
from ansible_collections.sgops.searchguard.plugins.module_utils._test_server.keys import create_pki
from ansible_collections.sgops.searchguard.plugins.module_utils._test_server.process import START_SECONDS, wait_until_up
from tests.support.server import Server

VERSIONS = {"sg7-38": 7, "sg6-24": 6}
# Less work for a server that lives for minutes.
SHORT_LIVED = (
    "-XX:+IgnoreUnrecognizedVMOptions",
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:-BytecodeVerificationRemote",
    "-XX:+UseTransparentHugePages",
    "-Xmn256m",
    "-XX:CompilerDirectivesFile=${ES_TMPDIR}/compiler.json",
)
# The optimising compiler pays only for bcrypt and TLS.
HOT_CODE = ("org/bouncycastle/crypto", "java/math", "sun/security/util/math", "sun/security/provider", "com/sun/crypto")
COMPILER_DIRECTIVES = [
    {"match": [f"{package}/*.*" for package in HOT_CODE], "c2": {"Exclude": False}},
    {"match": "*.*", "c2": {"Exclude": True}},
]
EMPTY = {"searchguard.allow_default_init_sgindex": False}
# The shell outlives us by a moment: its input closes however we end, even by SIGKILL.
SUPERVISOR = """
"$1/bin/elasticsearch" </dev/null & node=$!
echo $node >"$2/pid"
(cat <&3 >/dev/null; kill -9 $node) &
wait $node; echo "node exited"
cat <&3 >/dev/null
rm -rf "$2"
"""


@contextlib.contextmanager
def launch(name, settings=None, jvm_options=SHORT_LIVED):
    """Yields the running `Server`. `settings` go into elasticsearch.yml."""
    with (
        _installed(name, {"discovery.type": "single-node", **(settings or {})}, jvm_options) as server,
        running(server),
    ):
        yield server


@contextlib.contextmanager
def launch_pair(name, settings=None):
    """Yields the two nodes of one cluster. The first is the master, so the second can be killed."""
    ports = free_ports(2)
    seeds = [f"127.0.0.1:{ports[0]}"]
    common = {"cluster.name": f"{name}-pair-{ports[0]}", **(settings or {})}
    if name.startswith("sg6"):
        common["discovery.zen.ping.unicast.hosts"] = seeds
    else:
        common |= {"discovery.seed_hosts": seeds, "cluster.initial_master_nodes": ["first"]}
    with (
        _installed(name, {**common, "node.name": "first"}, SHORT_LIVED, ports[0]) as first,
        _installed(name, {**common, "node.master": False}, SHORT_LIVED, ports[1], first) as second,
        running(first, wait=False),
        running(second),
    ):
        _wait_until_up(first)
        first.request("GET", "/_cluster/health?wait_for_nodes=2&timeout=100s").raise_for_status()
        yield first, second


def kill(server):
    """As a power cut would. `running` starts it again."""
    os.kill(int((server.home.parent / "pid").read_text()), signal.SIGKILL)
    while "node exited" not in (server.home.parent / "node.log").read_text():
        time.sleep(0.05)


@contextlib.contextmanager
def restarted(server):
    """Yields once the node answers again, which it may do without a configuration."""
    kill(server)
    with running(server, wait=False):
        deadline = time.monotonic() + START_SECONDS
        while time.monotonic() < deadline:
            with contextlib.suppress(requests.ConnectionError):
                if server.request("GET", "/_cluster/health?wait_for_status=yellow").ok:
                    break
            time.sleep(0.25)
        yield


@contextlib.contextmanager
def _installed(name, settings, jvm_options, transport_port=None, sibling=None):
    java_home()
    archives = downloaded(VERSIONS[name])
    progress(f"Starting {name}")
    # Under root the node runs as nobody, who may not reach root's own TMPDIR.
    folder = Path(tempfile.mkdtemp(prefix=f"{name}-", dir="/tmp" if os.geteuid() == 0 else None))
    try:
        installation = Installation.unpack(folder, archives)
        (folder / "tmp/compiler.json").write_text(json.dumps(COMPILER_DIRECTIVES))
        http_port, spare_port = free_ports(2)
        transport_port = transport_port or spare_port
        if VERSIONS[name] == 7:
            settings = {"searchguard.unsupported.restapi.allow_sgconfig_modification": True, **settings}
        pki = sibling.pki if sibling else create_pki(installation.home / "config")
        installation.configure(pki, (http_port, transport_port), settings, jvm_options)
        yield Server(name, f"https://127.0.0.1:{http_port}", pki, home=installation.home, transport_port=transport_port)
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def sgadmin(server, *arguments, java_options=QUICK_START):
    """Run the vendor's upload tool against a launched server."""
    pki = server.pki
    command = ["bash", *server.home.glob("plugins/*/tools/sgadmin.sh"), "-icl", "-nhnv"]
    command += ["-h", "127.0.0.1", "-p", server.transport_port]
    command += ["-cacert", pki.ca, "-cert", pki.admin_cert, "-key", pki.admin_key, *arguments]
    environment = {**os.environ, "JAVA_HOME": str(java_home()), "JAVA_OPTS": f"-Dfile.encoding=UTF-8 {java_options}"}
    done = subprocess.run([str(part) for part in command], env=environment, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SearchGuardError(f"sgadmin failed:\n{done.stdout}{done.stderr}")


def progress(message):
    print(message, file=sys.stderr, flush=True)


@contextlib.contextmanager
def running(server, wait=True):
    installation = Installation(server.home.parent)
    with open(installation.log, "w") as output:
        supervisor = subprocess.Popen(
            ["sh", "-c", "exec 3<&0" + SUPERVISOR, "sh", server.home, installation.folder],
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            **installation.process_options(),
        )
    try:
        if wait:
            _wait_until_up(server)
        yield
    finally:
        supervisor.stdin.close()
        supervisor.wait()


def _wait_until_up(server):
    log, port = server.home.parent / "node.log", int(server.url.rpartition(":")[2])
    started = time.monotonic()
    initialises_itself = "allow_default_init_sgindex: true" in (server.home / "config/elasticsearch.yml").read_text()
    wait_until_up(port, server.pki, log, lambda: "node exited" not in log.read_text(), initialises_itself)
    progress(f"{server.name} is up at {server.url} after {time.monotonic() - started:.0f} s")
