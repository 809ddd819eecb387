"""Clients that speak either framing, speak nonsense, send too much or stall, beside one that behaves."""

import base64
import contextlib
import socket

import paramiko
import pytest

from pcepkit.speaker.settings import MAX_CONNECTIONS, MAX_MESSAGE_BYTES
from tests.speaker.harness import TIMEOUT, start_speaker
from tests.speaker.intents import pcc
from tests.speaker.wire import END, hello, raw_session, read_to_end, rpc, ssh_login, tag_of, tls_socket
from tests.support import wait_until

LOCK = rpc("<lock><target><running/></target></lock>")
GET = rpc("<get-config><source><running/></source></get-config>")


@pytest.fixture(scope="module")
def impatient(tmp_path_factory):
    with start_speaker(tmp_path_factory.mktemp("impatient"), pcc(), extra=["--client-timeout", "3"]) as speaker:
        yield speaker


def request_head(speaker, *headers):
    login = base64.b64encode(f"admin:{speaker.password}".encode()).decode()
    lines = ["PATCH /restconf/data HTTP/1.1", "Host: localhost", f"Authorization: Basic {login}", *headers]
    return "\r\n".join([*lines, "Content-Type: application/yang-data+json", "", ""]).encode()


@pytest.mark.parametrize("version", ["1.0", "1.1"])
def test_both_framings_answer_pipelined_requests_in_order(speaker, version):
    with raw_session(speaker, None) as session:
        session.is_chunked = version == "1.1"
        requests = [rpc("<get><filter/></get>", f'message-id="{n}" xmlns:x="urn:x" x:note="a&amp;b"') for n in (1, 2)]
        framed = [
            b"\n#1\n%b\n#%d\n%b\n##\n" % (each[:1], len(each) - 1, each[1:]) if session.is_chunked else each + END
            for each in requests
        ]
        session.channel.sendall(b"\n".join([hello(version), *framed]))
        assert [dict(session.receive().attrib) for _ in requests] == [
            {"message-id": n, "{urn:x}note": "a&b"} for n in "12"
        ]


def test_a_bad_message_gets_an_error_and_the_session_goes_on(speaker):
    entities = b'<!DOCTYPE rpc [<!ENTITY a "aaaa">]>' + rpc("<get>&a;</get>")
    with raw_session(speaker) as session:
        for message, tag in [
            (b"<rpc", "malformed-message"),
            (b"\xff\xfe\x00", "malformed-message"),
            (entities, "malformed-message"),
            (rpc("<a>" * 5000 + "</a>" * 5000), "malformed-message"),
            (b"<get/>", "unknown-element"),
            (rpc("<get/>", ""), "missing-attribute"),
            (rpc(""), "operation-failed"),
            (rpc("<reboot/>"), "operation-not-supported"),
            (rpc("<get-config/>"), "missing-element"),
            (rpc("<get-config><source><startup/></source></get-config>"), "unknown-element"),
            (rpc("<lock><target><running/><candidate/></target></lock>"), "bad-element"),
            (rpc("<edit-config><target><running/></target></edit-config>"), "missing-element"),
            (rpc("<get><colour/></get>"), "unknown-element"),
            (rpc('<action xmlns="urn:ietf:params:xml:ns:yang:1"/>'), "bad-element"),
        ]:
            assert tag_of(session.ask(message)) == tag, message[:200]
        assert session.ask(GET).find("{*}data/{*}pcep") is not None


@pytest.mark.parametrize("greeting", [hello("2.0"), GET + END, b"nonsense" + END])
def test_a_bad_hello_ends_the_session(speaker, greeting):
    with raw_session(speaker, None) as session:
        session.channel.sendall(greeting)
        assert session.is_dropped()


def test_lost_framing_ends_only_that_session(speaker, session):
    with raw_session(speaker) as broken:
        broken.ask(LOCK)
        broken.channel.sendall(b"\n#x\n")
        assert broken.is_dropped()
    session.lock("running")


def test_an_oversized_message_is_refused_before_it_is_sent(speaker):
    with raw_session(speaker) as session:
        session.channel.sendall(b"\n#%d\n" % (MAX_MESSAGE_BYTES + 1))
        assert tag_of(session.receive()) == "too-big"
        assert session.is_dropped()
    with tls_socket(speaker) as connection:
        connection.sendall(request_head(speaker, f"Content-Length: {MAX_MESSAGE_BYTES + 1}"))
        assert connection.recv(100).startswith(b"HTTP/1.1 413")


def test_there_is_no_shell(speaker):
    with ssh_login(speaker) as transport, contextlib.suppress(paramiko.SSHException):
        channel = transport.open_session()
        channel.exec_command("echo hello")
        assert channel.recv(100) == b""


def test_bad_http_is_refused_and_not_logged(speaker):
    with tls_socket(speaker) as connection:
        connection.sendall(request_head(speaker, "Content-Length: x"))
        assert b" 400 " in read_to_end(connection)[:20]
    assert "Authorization" not in speaker.log and speaker.running()


def test_stalled_clients_are_dropped_and_an_idle_one_stays(impatient):
    with contextlib.ExitStack() as stack:
        idle, halfway, speechless = (stack.enter_context(raw_session(impatient, each)) for each in ("1.1", "1.1", None))
        halfway.ask(LOCK)
        halfway.channel.sendall(b"\n#100\n<rpc")
        ports = (impatient.netconf_port, impatient.restconf_port)
        sockets = [socket.create_connection((impatient.host, port), TIMEOUT) for port in ports]
        for sent in (b"", b"GET /restconf HTT", request_head(impatient, "Content-Length: 100") + b"{"):
            sockets.append(tls_socket(impatient))
            sockets[-1].sendall(sent)
        assert halfway.is_dropped() and speechless.is_dropped()
        for each in sockets:
            assert b"HTTP" not in read_to_end(each)
        assert idle.ask(LOCK).find("{*}ok") is not None
    wait_until(lambda: not impatient.locks())


def test_a_client_that_stops_reading_is_dropped(impatient):
    with raw_session(impatient, "1.0") as session:
        session.ask(LOCK)
        schema = rpc(
            '<get-schema xmlns="urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring">'
            "<identifier>ietf-pcep</identifier></get-schema>"
        )
        session.channel.sendall((schema + END) * 200)
        wait_until(lambda: not impatient.locks())
        assert "stalled" in impatient.log


def test_connections_beyond_the_limit_are_closed(speaker, session):
    def is_greeted(connection):
        with contextlib.suppress(ConnectionError):
            connection.sendall(b"SSH-2.0-test\r\n")
            return len(connection.makefile("rb").read(100)) == 100

    with contextlib.ExitStack() as stack:
        address = (speaker.host, speaker.netconf_port)
        greeted = [
            is_greeted(stack.enter_context(socket.create_connection(address, TIMEOUT)))
            for _ in range(MAX_CONNECTIONS + 2)
        ]
        assert greeted[0] and not greeted[-1]
        assert session.get_config("running").ok
