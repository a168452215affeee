"""Starts a real, disposable Search Guard on loopback."""

import contextlib
import json
import os
import pwd
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import time
import zipfile
from pathlib import Path

import requests

from tests.support.downloads import QUICK_START, Artifact, LaunchError, download, progress, require_program
from tests.support.pki import create_pki
from tests.support.server import Server

ELASTICSEARCH = "org.elasticsearch.distribution.integ-test-zip:elasticsearch"
RELEASES = {
    "sg7-38": (
        Artifact(f"{ELASTICSEARCH}:7.5.1", "c64d9766d4414f26b278ae3e592ac52ffd6076b4b4951adc8301025a63cca304"),
        Artifact(
            "com.floragunn:search-guard-7:7.5.1-38.0.0",
            "d027958367ff05e6e3436469f40107dca06bb14c0bcc6bb388d2fc9a79ba3ca8",
        ),
    ),
    "sg6-24": (
        Artifact(f"{ELASTICSEARCH}:6.5.4", "d572d5e108088c69d9a8f637caaa8f9619c5a06819e3e61bbf2a3462f9c441df"),
        Artifact(
            "com.floragunn:search-guard-6:6.5.4-24.0",
            "95db7e3ad24c5692680b87525fcd342c20881cc834e4a7246556c850fdc4e95d",
        ),
    ),
}
# The shipped options name a collector that Java 17 no longer has.
JVM_OPTIONS = ["-Xms512m", "-Xmx512m", "-XX:+UseSerialGC", "-Dfile.encoding=UTF-8", "-Djava.io.tmpdir=${ES_TMPDIR}"]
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
START_SECONDS = 180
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
    _java_home()
    zips = [download(artifact) for artifact in RELEASES[name]]
    progress(f"Starting {name}")
    # Under root the node runs as nobody, who may not reach root's own TMPDIR.
    folder = Path(tempfile.mkdtemp(prefix=f"{name}-", dir="/tmp" if os.geteuid() == 0 else None))
    try:
        home = _unpack(name, folder, *zips)
        http_port, spare_port = free_ports(2)
        transport_port = transport_port or spare_port
        settings = {**_settings(name, http_port, transport_port), **settings}
        lines = [f"{key}: {json.dumps(value)}\n" for key, value in settings.items()]
        (home / "config/elasticsearch.yml").write_text("".join(lines))
        (home / "config/jvm.options").write_text("\n".join([*JVM_OPTIONS, *jvm_options]))
        pki = sibling.pki if sibling else create_pki(home / "config")
        for file in (pki.ca, pki.node_cert, pki.node_key):
            (home / "config" / file.name).write_bytes(file.read_bytes())
        yield Server(name, f"https://127.0.0.1:{http_port}", pki, home=home, transport_port=transport_port)
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def sgadmin(server, *arguments, java_options=QUICK_START):
    """Run the vendor's upload tool against a launched server."""
    pki = server.pki
    command = ["bash", *server.home.glob("plugins/*/tools/sgadmin.sh"), "-icl", "-nhnv"]
    command += ["-h", "127.0.0.1", "-p", server.transport_port]
    command += ["-cacert", pki.ca, "-cert", pki.admin_cert, "-key", pki.admin_key, *arguments]
    environment = {**os.environ, "JAVA_HOME": str(_java_home()), "JAVA_OPTS": f"-Dfile.encoding=UTF-8 {java_options}"}
    done = subprocess.run([str(part) for part in command], env=environment, capture_output=True, text=True, check=False)
    if done.returncode:
        raise LaunchError(f"sgadmin failed:\n{done.stdout}{done.stderr}")


def free_ports(count):
    with contextlib.ExitStack() as stack:
        return [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _unused in range(count)
        ]


def _java_home():
    """A Java that still has the security manager, which these releases of Elasticsearch install."""
    advice = "Java 17 (Debian, Ubuntu: apt install openjdk-17-jre-headless; macOS: brew install openjdk@17)"
    named = os.environ.get("JAVA_HOME")
    candidates = [named and f"{named}/bin/java", shutil.which("java"), *Path("/usr/lib/jvm").glob("*17*/bin/java")]
    for java in (path for path in candidates if path and os.access(path, os.X_OK)):
        shown = subprocess.run(
            [java, "-XshowSettings:properties", "-version"], capture_output=True, text=True, check=False
        ).stderr
        if re.search(r"java\.specification\.version = 1[1-7]\b", shown):
            return Path(re.search(r"java\.home = (.*)", shown)[1])
    require_program("java", advice)
    raise LaunchError(f"The test servers do not run on this Java: install {advice}, and set JAVA_HOME to it.")


def _unpack(name, folder, elasticsearch_zip, plugin_zip):
    with zipfile.ZipFile(elasticsearch_zip) as archive:
        archive.extractall(folder)
    (home,) = folder.iterdir()
    with zipfile.ZipFile(plugin_zip) as archive:
        # The plugin looks for its first configuration under this name.
        archive.extractall(home / "plugins" / ("search-guard-6" if name.startswith("sg6") else "search-guard-7"))
    for script in (home / "bin").iterdir():
        script.chmod(0o755)
    (folder / "tmp").mkdir()
    (folder / "tmp/compiler.json").write_text(json.dumps(COMPILER_DIRECTIVES))
    return home


def _settings(name, http_port, transport_port):
    version6 = name.startswith("sg6")
    settings = {
        "cluster.name": f"{name}-{http_port}",
        "network.host": "127.0.0.1",
        "http.port": http_port,
        "transport.tcp.port" if version6 else "transport.port": transport_port,
        "cluster.routing.allocation.disk.threshold_enabled": False,
        "searchguard.ssl.http.enabled": True,
        "searchguard.ssl.transport.enforce_hostname_verification": False,
        "searchguard.nodes_dn": ["CN=node"],
        "searchguard.authcz.admin_dn": ["CN=admin"],
        "searchguard.allow_default_init_sgindex": True,
        "searchguard.restapi.roles_enabled": ["sg_all_access" if version6 else "SGS_ALL_ACCESS"],
    }
    for layer in ("transport", "http"):
        for setting, file in (("pemcert", "node.pem"), ("pemkey", "node.key"), ("pemtrustedcas", "ca.pem")):
            settings[f"searchguard.ssl.{layer}.{setting}_filepath"] = file
    if not version6:
        settings["searchguard.unsupported.restapi.allow_sgconfig_modification"] = True
        # It counts garbage, of which the serial collector lets the heap fill up.
        settings["indices.breaker.total.use_real_memory"] = False
    return settings


@contextlib.contextmanager
def running(server, wait=True):
    folder = server.home.parent
    log = folder / "node.log"
    environment = {"PATH": os.defpath, "JAVA_HOME": str(_java_home()), "ES_TMPDIR": str(folder / "tmp")}
    with open(log, "w") as output:
        supervisor = subprocess.Popen(
            ["sh", "-c", "exec 3<&0" + SUPERVISOR, "sh", server.home, folder],
            cwd=folder,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            start_new_session=True,
            **_unprivileged(folder),
        )
    try:
        if wait:
            _wait_until_up(server)
        yield
    finally:
        supervisor.stdin.close()
        supervisor.wait()


def _unprivileged(folder):
    """Elasticsearch refuses to run as root."""
    if os.geteuid() != 0:
        return {}
    nobody = pwd.getpwnam("nobody")
    for path in (folder, *folder.rglob("*")):
        os.chown(path, nobody.pw_uid, nobody.pw_gid)
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


def _wait_until_up(server):
    log = server.home.parent / "node.log"
    started = time.monotonic()
    initialises_itself = "allow_default_init_sgindex: true" in (server.home / "config/elasticsearch.yml").read_text()
    while time.monotonic() - started < START_SECONDS and "node exited" not in log.read_text():
        with contextlib.suppress(requests.ConnectionError):
            if server.request("GET", "/_searchguard/health", login=None).ok or not initialises_itself:
                progress(f"{server.name} is up at {server.url} after {time.monotonic() - started:.0f} s")
                return
        time.sleep(0.25)
    raise LaunchError(f"{server.name} did not start. Its log ends:\n{log.read_text()[-3000:]}")
