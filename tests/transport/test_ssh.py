"""Logging in, host keys, jump hosts and the SSH config file."""

import logging
import socket
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

import pytest

from pcepkit.errors import UsageError
from pcepkit.transport import Connection, connect
from pcepkit.transport.errors import SessionError, UnreachableError
from pcepkit.transport.ssh.config import route_to
from tests.speaker.harness import start_speaker
from tests.support import free_port, require_tool, wait_until
from tests.transport.devices import connection_to, md5, pcc, push, router_at
from tests.transport.openssh import make_key, running, start_sshd

KINDS = {"ed25519": "", "ecdsa": "", "rsa": "", "locked": "open sesame"}


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")
    public = [make_key(folder / name, "ed25519" if phrase else name, phrase) for name, phrase in KINDS.items()]
    (folder / "authorized_keys").write_text("".join(public))
    make_key(folder / "stranger")
    return folder


@pytest.fixture(scope="module")
def speaker(keys):
    with start_speaker(keys) as speaker:
        yield speaker


@pytest.fixture(scope="module")
def bastion(tmp_path_factory):
    with start_sshd(tmp_path_factory.mktemp("sshd"), "LogLevel DEBUG1") as sshd:
        yield sshd


def answers(connection):
    with router_at(connection) as router:
        return router.device.capabilities() and router.sessions() == []


@pytest.mark.parametrize("name", KINDS)
def test_a_key_from_a_file_or_as_text(speaker, keys, name):
    given = {"password": None, "passphrase": KINDS[name] or None}
    assert answers(connection_to(speaker, private_key_file=str(keys / name), **given))
    assert answers(connection_to(speaker, private_key=(keys / name).read_text(), **given))


def test_the_usual_key_file(speaker, keys, home):
    (home / ".ssh" / "id_ed25519").write_text((keys / "ed25519").read_text())
    assert answers(connection_to(speaker, password=None))


def test_the_password_is_tried_after_a_key_that_is_refused(speaker, keys):
    assert answers(connection_to(speaker, private_key_file=str(keys / "stranger")))


def test_the_agent(speaker, keys, tmp_path, monkeypatch):
    with tempfile.TemporaryDirectory() as short:
        sock = Path(short) / "agent"
        monkeypatch.setenv("SSH_AUTH_SOCK", str(sock))
        with running([require_tool("ssh-agent"), "-D", "-a", sock], tmp_path / "log"):
            wait_until(sock.exists)
            subprocess.run([require_tool("ssh-add"), "-q", keys / "stranger", keys / "ecdsa"], check=True)
            assert answers(connection_to(speaker, password=None))
            with pytest.raises(UnreachableError, match="tried nothing"):
                answers(connection_to(speaker, password=None, use_agent=False))


@pytest.mark.parametrize(
    ("key", "words"),
    [("stranger", "the key"), ("locked", "passphrase"), ("absent", "No such file"), ("rsa.pub", "not a private key")],
)
def test_a_failed_login_says_what_was_tried(speaker, keys, key, words):
    with pytest.raises(UnreachableError, match=rf"authentication as admin failed.*{words}.*the password") as raised:
        answers(connection_to(speaker, password="wrong-sesame", private_key_file=str(keys / key)))
    assert "sesame" not in str(raised.value)


def test_host_keys(speaker, keys, home):
    known, stranger = home / ".ssh" / "known_hosts", (keys / "stranger.pub").read_text()
    name, _, key = speaker.known_hosts.read_text().splitlines()[0].partition(" ")
    connection = connection_to(speaker, known_hosts_file=None)
    for text, words in [
        ("", "is not in"),
        (f"{name} {stranger}", "differs"),
        (f"{name} {key}\n@revoked * {key}", "revoked"),
    ]:
        known.write_text(text)
        with pytest.raises(UnreachableError, match=rf"host key.*SHA256:.*{words}"):
            answers(connection)
        assert answers(connection._replace(host_key_checking=False))
        assert answers(connection._replace(ssh_args="-o StrictHostKeyChecking=no -o UserKnownHostsFile=/dev/null"))
    for text in (f"# ours\n\nother,{name} {key}", f"[127.0.0.?]:* {key}", f"127.0.0.1 {key}"):
        known.write_text(text)
        assert answers(connection)
    known.write_text(f"{name} {key}\n")
    subprocess.run([require_tool("ssh-keygen"), "-H", "-f", known], check=True, capture_output=True)
    assert answers(connection)
    known.write_text("")
    assert answers(connection._replace(ssh_args="-oStrictHostKeyChecking=accept-new"))
    assert answers(connection)


def test_jump_hosts_and_the_config_file(speaker, bastion, home):
    (home / ".ssh" / "known_hosts").write_text(bastion.known_hosts.read_text() + speaker.known_hosts.read_text())
    (home / ".ssh" / "config").write_text(
        f"Include more\nHost r1\n HostName 127.0.0.1\n Port {speaker.netconf_port}\n User admin\n ProxyJump bastion\n"
    )
    (home / ".ssh" / "more").write_text(
        f"Host bastion\n HostName 127.0.0.1\n Port {bastion.port}\n User {bastion.user}\n IdentityFile {bastion.key}\n"
    )
    (home / ".ssh" / "id_ed25519").write_text(Path(bastion.key).read_text())
    direct = connection_to(speaker, known_hosts_file=None)
    ssh = f"{require_tool('ssh')} -F /dev/null -o UserKnownHostsFile={bastion.known_hosts} -i {bastion.key}"
    for connection, forwards in [
        (Connection("r1", password=speaker.password, timeout=120), 1),
        (direct._replace(jump_hosts="bastion,bastion"), 2),
        (direct._replace(ssh_args=f"-J {bastion.user}@127.0.0.1:{bastion.port}"), 1),
        (direct._replace(ssh_args=f"-o ProxyCommand='{ssh} -p {bastion.port} -W %h:%p 127.0.0.1'"), 1),
    ]:
        earlier = bastion.log.read_text().count("server_request_direct_tcpip")
        assert answers(connection)
        assert bastion.log.read_text().count("server_request_direct_tcpip") == earlier + forwards
    assert "method password" not in bastion.log.read_text()


def test_a_server_without_the_subsystem(bastion):
    connection = Connection("127.0.0.1", port=bastion.port, private_key_file=bastion.key, host_key_checking=False)
    with pytest.raises(UnreachableError, match="did not start the netconf subsystem"):
        connect(connection)


def test_a_device_that_goes_silent_times_out(tmp_path):
    script = tmp_path / "mute.py"
    hello = (
        "<hello><capabilities><capability>urn:ietf:params:netconf:base:1.0</capability></capabilities></hello>]]>]]>"
    )
    script.write_text(f"import sys\nprint({hello!r}, flush=True)\nsys.stdin.read()\n")
    with start_sshd(tmp_path / "sshd", f"Subsystem netconf {sys.executable} {script}") as sshd:
        connection = Connection("127.0.0.1", port=sshd.port, private_key_file=sshd.key, host_key_checking=False)

        def times_out_in_the_request(timeout):
            # On a busy machine the login itself may need the longer timeouts.
            with pytest.raises((SessionError, UnreachableError), match="timed out") as raised:
                push(connection._replace(timeout=timeout), "deleted", {})
            return "<get-config>" in str(raised.value)

        assert any(map(times_out_in_the_request, (1, 5, 30)))


@pytest.mark.parametrize("greeting", [b"", b"HTTP/1.1 400 Bad Request\r\n\r\n", b"SSH-2.0-mute\r\n"])
def test_a_port_that_does_not_speak_ssh_is_unreachable(greeting):
    def serve():
        with suppress(OSError), listener.accept()[0] as client:
            client.sendall(greeting)
            while client.recv(4096):
                pass

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        with pytest.raises(UnreachableError, match=r"cannot reach.*timed out"):
            connect(Connection("127.0.0.1", port=listener.getsockname()[1], timeout=0.3))


def test_a_closed_port_is_unreachable():
    with pytest.raises(UnreachableError, match=r"cannot reach 127.0.0.1 port \d+.*refused"):
        connect(Connection("127.0.0.1", port=free_port()))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"host": "r1; true"}, "not a host name"),
        ({"user": "a\nProxyCommand true"}, "line break"),
        ({"user": "a;true", "proxy_command": "ssh %r@bastion"}, "user name"),
        ({"jump_hosts": "bastion:port"}, "not in the form"),
        ({"ssh_args": "-o 'open"}, "cannot split"),
        ({"ssh_config_file": "/nonexistent/config"}, "cannot read"),
    ],
)
def test_bad_settings_are_named_before_anything_is_dialled(settings, words):
    with pytest.raises(UsageError, match=words):
        route_to(Connection(**{"host": "r1", **settings}))


@pytest.mark.parametrize("transport", ["netconf", "restconf"])
def test_no_log_holds_a_secret(speaker, caplog, transport):
    caplog.set_level(logging.DEBUG)
    for state in ("replaced", "deleted"):
        assert push(connection_to(speaker, transport), state, pcc(auth=md5("open-sesame"))).changed
    assert "sesame" not in caplog.text
    assert speaker.password not in caplog.text
