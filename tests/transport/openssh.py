"""OpenSSH's server on loopback, as a jump host and in front of netconfd."""

import getpass
import os
import re
import socket
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace

from pcepkit.schema.folders import base_folders
from pcepkit.transport import Connection
from tests.support import REPO, free_port, require, require_tool, wait_until


def make_key(file, kind="ed25519", passphrase=""):
    subprocess.run([require_tool("ssh-keygen"), "-q", "-t", kind, "-N", passphrase, "-f", file], check=True)
    return Path(f"{file}.pub").read_text()


@contextmanager
def running(command, log):
    with (
        open(log, "w") as output,
        subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output) as process,
    ):
        try:
            yield process
        finally:
            process.kill()


def accepts(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True
    return False


@contextmanager
def start_sshd(folder, *settings, port=None):
    program, port = require_tool("sshd"), port or free_port()
    if os.geteuid() == 0:
        os.makedirs("/run/sshd", exist_ok=True)
    folder.mkdir(exist_ok=True)
    known_hosts = folder / "known_hosts"
    known_hosts.write_text(f"[127.0.0.1]:{port} {make_key(folder / 'host')}")
    make_key(folder / "user")
    lines = [
        f"ListenAddress 127.0.0.1:{port}",
        f"HostKey {folder}/host",
        f"AuthorizedKeysFile {folder}/user.pub",
        "PasswordAuthentication no",
        "KbdInteractiveAuthentication no",
        "StrictModes no",
        "PidFile none",
        "PermitOpen 127.0.0.1:*",
        *settings,
    ]
    (folder / "sshd_config").write_text("\n".join(lines) + "\n")
    with running([program, "-D", "-e", "-f", folder / "sshd_config"], folder / "log"):
        wait_until(lambda: accepts(port), what="sshd")
        yield SimpleNamespace(
            port=port, user=getpass.getuser(), key=str(folder / "user"), known_hosts=known_hosts, log=folder / "log"
        )


def _modules_for_netconfd(folder):
    """netconfd knows no if-feature in a bit, and cannot compile the TLS groupings."""
    folder.mkdir()
    for name in ("ietf-pcep", "ietf-te-types", "ietf-ospf", "ietf-isis"):
        (file,) = (REPO / "yang" / "pcep").glob(f"{name}@*.yang")
        text = re.sub(r"import ietf-tls-\w+ \{.*?\}|uses tls[cs]:[\w-]+;", "", file.read_text())
        text = re.sub(r"((?:bit|enum) [\w-]+ \{)(\s*if-feature [^;]+;)+", r"\1", text)
        (folder / file.name).write_text(text)
    return [folder, "/usr/share/yuma/modules", *base_folders()]


@contextmanager
def start_netconfd(folder, target):
    program, subsystem, port = require_tool("netconfd"), require_tool("netconf-subsystem"), free_port()
    require(os.geteuid() == 0, "netconfd is run as root")
    path = ":".join(map(str, _modules_for_netconfd(folder / "yang")))
    (folder / "startup.xml").write_text('<config xmlns="urn:ietf:params:xml:ns:netconf:base:1.0"/>')
    # The path of a Unix socket must be short.
    with tempfile.TemporaryDirectory() as short:
        sock = Path(short) / "ncx.sock"
        command = [program, f"--modpath={path}", "--module=ietf-pcep", "--module=ietf-key-chain", "--superuser=root"]
        command += [
            f"--startup={folder}/startup.xml",
            f"--ncxserver-sockname={sock}",
            f"--port={port}",
            f"--target={target}",
        ]
        serving = f"Subsystem netconf {subsystem} --ncxserver-sockname={port}@{sock}"
        with (
            running(command, folder / "netconfd.log") as process,
            start_sshd(folder / "sshd", serving, port=port) as sshd,
        ):
            wait_until(lambda: sock.exists() or process.poll() is not None, what="netconfd")
            assert process.poll() is None, (folder / "netconfd.log").read_text()
            yield Connection(
                "127.0.0.1",
                port=port,
                user=sshd.user,
                private_key_file=sshd.key,
                known_hosts_file=str(sshd.known_hosts),
                timeout=120,
            )
