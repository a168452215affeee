# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""One node of Elasticsearch with Search Guard, unpacked into a folder and bound to loopback."""

from __future__ import annotations

import contextlib
import json
import os
import pwd
import re
import shutil
import socket
import tarfile
import zipfile
from pathlib import Path
from typing import Any, Iterable, Mapping

from .._base.errors import SearchGuardError
from .downloads import Archives
from .java import java_home
from .keys import Pki

_DESCRIPTOR = "plugin-descriptor.properties"
# The shipped options of older releases name a collector that Java 17 no longer has.
_JVM_OPTIONS = ("-Xms512m", "-Xmx512m", "-XX:+UseSerialGC", "-Dfile.encoding=UTF-8", "-Djava.io.tmpdir=${ES_TMPDIR}")
# By the module that has the setting. These would get in Search Guard's way, or reach out of the machine.
_TURNED_OFF = {"x-pack-security": "xpack.security.enabled", "x-pack-ml": "xpack.ml.enabled"}


class Installation:
    """`folder` holds the node's home, its temporary files and its log."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.log = folder / "node.log"
        (self.home,) = (program.parent.parent for program in folder.glob("*/bin/elasticsearch"))
        (self._plugin,) = (self.home / "plugins").glob("search-guard*")
        self.version = _version_in((self._plugin / _DESCRIPTOR).read_text())

    @classmethod
    def unpack(cls, folder: Path, archives: Archives) -> Installation:
        _extract(archives.elasticsearch, folder)
        programs = list(folder.glob("*/bin/elasticsearch"))
        if len(programs) != 1:
            raise SearchGuardError(
                f"{archives.elasticsearch} is no archive of Elasticsearch: it lacks bin/elasticsearch."
            )
        for script in programs[0].parent.iterdir():
            script.chmod(0o755)
        plugin = programs[0].parent.parent / "plugins/new"
        _extract(archives.plugin, plugin)
        descriptor = (plugin / _DESCRIPTOR).read_text() if (plugin / _DESCRIPTOR).exists() else ""
        name = re.search(r"^name=(search-guard[\w-]*)", descriptor, re.MULTILINE)
        if not name:
            raise SearchGuardError(f"{archives.plugin} is not Search Guard's plugin for Elasticsearch.")
        # The plugin looks for its first configuration under this name.
        plugin.rename(plugin.with_name(name[1]))
        (folder / "tmp").mkdir()
        return cls(folder)

    def configure(
        self, pki: Pki, ports: tuple[int, int], settings: Mapping[str, Any], jvm_options: Iterable[str]
    ) -> None:
        """`ports` are those for HTTP and for transport."""
        config = self.home / "config"
        lines = [f"{key}: {json.dumps(value)}\n" for key, value in {**self._settings(*ports), **settings}.items()]
        (config / "elasticsearch.yml").write_text("".join(lines))
        demo = f"-Dsg.default_init.dir={self._plugin / 'sgconfig'}"
        (config / "jvm.options").write_text("\n".join([*_JVM_OPTIONS, demo, *jvm_options]))
        for file in (pki.ca, pki.node_cert, pki.node_key):
            if file.parent != config:
                shutil.copy(file, config)

    def process_options(self) -> dict[str, Any]:
        """For subprocess. Elasticsearch refuses to run as root, so root hands the folder to nobody."""
        java = str(java_home(self.version[0], self.home / "jdk"))
        java_variable = "ES_JAVA_HOME" if self.version >= (7, 12) else "JAVA_HOME"
        environment = {"PATH": os.defpath, java_variable: java, "ES_TMPDIR": str(self.folder / "tmp")}
        options = {"cwd": self.folder, "env": environment, "start_new_session": True}
        if os.geteuid() != 0:
            return options
        nobody = pwd.getpwnam("nobody")
        for path in (self.folder, *self.folder.rglob("*")):
            os.chown(path, nobody.pw_uid, nobody.pw_gid, follow_symlinks=False)

        def become_nobody() -> None:
            os.setgroups([])
            os.setgid(nobody.pw_gid)
            os.setuid(nobody.pw_uid)

        return {**options, "preexec_fn": become_nobody}

    def _settings(self, http_port: int, transport_port: int) -> dict[str, Any]:
        is_version6 = self.version < (7,)
        settings = {
            "cluster.name": f"test-{http_port}",
            "network.host": "127.0.0.1",
            "http.port": http_port,
            "transport.tcp.port" if is_version6 else "transport.port": transport_port,
            "cluster.routing.allocation.disk.threshold_enabled": False,
            "searchguard.ssl.http.enabled": True,
            "searchguard.ssl.transport.enforce_hostname_verification": False,
            "searchguard.nodes_dn": ["CN=node"],
            "searchguard.authcz.admin_dn": ["CN=admin"],
            "searchguard.allow_default_init_sgindex": True,
            "searchguard.restapi.roles_enabled": ["sg_all_access" if is_version6 else "SGS_ALL_ACCESS"],
        }
        for layer in ("transport", "http"):
            for setting, file in (("pemcert", "node.pem"), ("pemkey", "node.key"), ("pemtrustedcas", "ca.pem")):
                settings[f"searchguard.ssl.{layer}.{setting}_filepath"] = file
        if not is_version6:
            # It counts garbage, of which the serial collector lets the heap fill up.
            settings["indices.breaker.total.use_real_memory"] = False
        turned_off = (
            {**_TURNED_OFF, "ingest-geoip": "ingest.geoip.downloader.enabled"}
            if self.version >= (7, 14)
            else _TURNED_OFF
        )
        settings.update((key, False) for module, key in turned_off.items() if (self.home / "modules" / module).exists())
        return settings


def free_ports(count: int) -> list[int]:
    with contextlib.ExitStack() as stack:
        return [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _unused in range(count)
        ]


def _version_in(descriptor: str) -> tuple[int, ...]:
    found = re.search(r"^elasticsearch\.version=(\d+)\.(\d+)", descriptor, re.MULTILINE)
    return tuple(map(int, found.groups())) if found else (7,)


def _extract(archive: Path, folder: Path) -> None:
    try:
        # To is_zipfile, a tar of jars may be one too.
        if not tarfile.is_tarfile(archive):
            with zipfile.ZipFile(archive) as zipped:
                zipped.extractall(folder)
        else:
            with tarfile.open(archive) as tar:
                # Older Pythons have no filters, and ignore this.
                tar.extraction_filter = getattr(tarfile, "tar_filter", None)
                tar.extractall(folder)
    except (OSError, tarfile.TarError, zipfile.BadZipFile) as error:
        reason = error.strerror if isinstance(error, OSError) else "it is no whole zip or tar archive"
        raise SearchGuardError(f"Cannot unpack {archive}: {reason}.") from None
