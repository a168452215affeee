"""An sshd of the tests' own on loopback, which lets the current user in with a throw-away key."""

import contextlib
import getpass
import os
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

CONFIG = """\
ListenAddress 127.0.0.1:{port}
HostKey {folder}/host_key
AuthorizedKeysFile {folder}/user_key.pub
PidFile none
AuthenticationMethods publickey
PermitRootLogin prohibit-password
# The keys are under the temporary folder, which everybody may write to.
StrictModes no
UsePAM {pam}
# A home of its own keeps the user's shell start-up files, which may be slow, out of every command.
SetEnv HOME={folder}
Subsystem sftp internal-sftp
"""


@contextlib.contextmanager
def serve_ssh():
    """Gives the variables with which Ansible reaches it."""
    sshd = shutil.which("sshd", path=f"{os.environ['PATH']}:/usr/sbin")
    if not (sshd and shutil.which("ssh") and shutil.which("sudo")):
        raise RuntimeError("The role's tests need openssh-server, openssh-client and sudo. Install them.")
    if os.getuid() == 0:
        # Started by root, sshd confines itself to this empty folder, which its service would make.
        os.makedirs("/run/sshd", exist_ok=True)
    # Not pytest's folder, whose path may be too long for a socket.
    with tempfile.TemporaryDirectory(prefix="sshd") as name:
        folder, port = Path(name), _free_port()
        for key in ("host_key", "user_key"):
            subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", folder / key], check=True)
        (folder / "known_hosts").write_text(f"[127.0.0.1]:{port} {(folder / 'host_key.pub').read_text()}")
        (folder / "config").write_text(
            CONFIG.format(port=port, folder=folder, pam="yes" if _is_locked_root() else "no")
        )
        control = f"ControlPath={folder}/control"
        server = subprocess.Popen([sshd, "-D", "-f", folder / "config", "-E", folder / "log"])
        try:
            _wait_for(server, port, folder / "log")
            yield {
                "ansible_connection": "ssh",
                "ansible_host": "127.0.0.1",
                "ansible_port": port,
                "ansible_user": getpass.getuser(),
                "ansible_ssh_private_key_file": str(folder / "user_key"),
                "ansible_ssh_args": f"-F none -o ControlMaster=auto -o ControlPersist=60s -o {control} "
                f"-o UserKnownHostsFile={folder}/known_hosts -o IdentitiesOnly=yes",
                "ansible_pipelining": True,
                "ansible_remote_tmp": str(folder / "tmp"),
                "ansible_become_user": getpass.getuser(),
            }
        finally:
            subprocess.run(
                ["ssh", "-F", "none", "-o", control, "-O", "exit", "127.0.0.1"], capture_output=True, check=False
            )
            server.terminate()
            server.wait()


def require_sudo_to_oneself():
    done = subprocess.run(["sudo", "-n", "-u", getpass.getuser(), "true"], capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(f"The role's tests use become, so `sudo -u $USER true` must work for you: {done.stderr}")


def _is_locked_root():
    """Without PAM, an sshd that can read the passwords refuses even the key of an account whose password is locked."""
    return os.getuid() == 0 and "\nroot:!" in "\n" + Path("/etc/shadow").read_text()


def _free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _wait_for(server, port, log):
    deadline = time.monotonic() + 20
    while server.poll() is None and time.monotonic() < deadline:
        with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return
        time.sleep(0.02)
    raise RuntimeError(f"sshd did not start: {log.read_text()}")
