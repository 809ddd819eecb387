"""Clients that can say what ncclient and httpx would not."""

import contextlib
import re
import socket
import ssl

import paramiko
import pytest
from lxml import etree
from ncclient.operations import RPCError

from tests.speaker.harness import TIMEOUT
from tests.speaker.intents import BASE

END = b"]]>]]>"


def hello(*versions):
    listed = "".join(f"<capability>urn:ietf:params:netconf:base:{version}</capability>" for version in versions)
    return f'<hello xmlns="{BASE}"><capabilities>{listed}</capabilities></hello>'.encode() + END


def rpc(operation, attributes='message-id="1"'):
    return f'<rpc xmlns="{BASE}" {attributes}>{operation}</rpc>'.encode()


def chunked(message):
    return b"\n#%d\n%b\n##\n" % (len(message), message)


class RawSession:
    def __init__(self, channel):
        self.channel = channel
        self.is_chunked = False
        self._buffer = b""
        self.greeting = self.receive()

    def receive(self):
        end = b"\n##\n" if self.is_chunked else END
        while end not in self._buffer:
            data = self.channel.recv(1 << 20)
            assert data, "the speaker ended the session"
            self._buffer += data
        message, _, self._buffer = self._buffer.partition(end)
        return etree.fromstring(re.sub(rb"\n#\d+\n", b"", message) if self.is_chunked else message)

    def ask(self, message):
        self.channel.sendall(chunked(message) if self.is_chunked else message + END)
        return self.receive()

    def is_dropped(self):
        while self.channel.recv(1 << 20):
            pass
        return True


@contextlib.contextmanager
def ssh_login(speaker, user="admin"):
    with paramiko.Transport((speaker.host, speaker.netconf_port)) as transport:
        transport.banner_timeout = transport.auth_timeout = TIMEOUT
        transport.connect(username=user, password=speaker.password_of(user))
        yield transport


@contextlib.contextmanager
def raw_session(speaker, version="1.1"):
    """With no `version` the client's hello is left to the test."""
    with ssh_login(speaker) as transport:
        channel = transport.open_session()
        channel.settimeout(TIMEOUT)
        channel.invoke_subsystem("netconf")
        session = RawSession(channel)
        if version:
            channel.sendall(hello(version))
            session.is_chunked = version == "1.1"
        yield session


def tls_socket(speaker):
    plain = socket.create_connection((speaker.host, speaker.restconf_port), TIMEOUT)
    return ssl.create_default_context(cafile=speaker.ca_path).wrap_socket(plain, server_hostname=speaker.host)


def read_to_end(connection):
    received = b""
    with connection, contextlib.suppress(ConnectionError, ssl.SSLError):
        while data := connection.recv(1 << 16):
            received += data
    return received


def error_of(call, *arguments, **options):
    """The first <rpc-error> that an ncclient call gets."""
    with pytest.raises(RPCError) as caught:
        call(*arguments, **options)
    return (getattr(caught.value, "errors", None) or [caught.value])[0]


def tag_of(reply):
    """The error-tag of a raw NETCONF reply or of a RESTCONF one."""
    if hasattr(reply, "status_code"):
        return reply.status_code, reply.json()["ietf-restconf:errors"]["error"][0]["error-tag"]
    return reply.findtext("{*}rpc-error/{*}error-tag")
