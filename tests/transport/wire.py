"""Records the requests of both clients just above the socket, and breaks chosen ones."""

import re
import sys
from typing import NamedTuple

import httpx

from pcepkit.transport.ssh import subsystem

BASE = "urn:ietf:params:xml:ns:netconf:base:1.0"
READS = ("get", "get-config", "lock", "unlock", "GET", "HEAD", "OPTIONS")


class Request(NamedTuple):
    name: str
    """The NETCONF operation or the HTTP method."""
    target: str
    body: str


class Fault(NamedTuple):
    """`effect` is an exception, a reply as text (or an HTTP status and text), or a function to call first."""

    effect: object
    delivered: bool = False
    instead: str | None = None
    """What is delivered in the request's place. It must have the same length."""


def rpc_error(tag="operation-failed", message="injected", info=""):
    message = f"<error-message>{message}</error-message>" if message else ""
    return rpc_reply(
        f"<rpc-error><error-type>application</error-type><error-tag>{tag}</error-tag>"
        f"<error-severity>error</error-severity>{message}{info}</rpc-error>"
    )


def rpc_reply(content="<ok/>"):
    return f'<rpc-reply xmlns="{BASE}">{content}</rpc-reply>'


class Wire:
    def __init__(self, monkeypatch):
        self.requests = []
        self.hook = lambda request: None
        open_netconf, handle = subsystem._open_netconf, httpx.HTTPTransport.handle_request
        monkeypatch.setattr(subsystem, "_open_netconf", lambda *given: _Stream(self, open_netconf(*given)))
        monkeypatch.setattr(httpx.HTTPTransport, "handle_request", lambda *given: self._http(handle, *given))

    @property
    def names(self):
        return [request.name for request in self.requests]

    @property
    def writes(self):
        return [request for request in self.requests if request.name not in READS]

    def clear(self):
        self.requests.clear()
        self.hook = lambda request: None

    def once(self, name, fault):
        """At the first request with this name, or that this function accepts."""
        matches = name if callable(name) else lambda request: request.name == name
        faults = [fault]
        self.hook = lambda request: faults.pop() if faults and matches(request) else None

    def fault_for(self, request):
        self.requests.append(request)
        return self.hook(request)

    def _http(self, handle, transport, request):
        # The tests' own look at the speaker goes through httpx too.
        if not _from_toolkit():
            return handle(transport, request)
        fault = self.fault_for(Request(request.method, request.url.raw_path.decode(), request.content.decode()))
        if fault is None:
            return handle(transport, request)
        if callable(fault.effect) and not fault.delivered:
            fault.effect()
            return handle(transport, request)
        if fault.instead:
            request = httpx.Request(
                request.method,
                request.url,
                headers=request.headers,
                content=fault.instead,
                extensions=request.extensions,
            )
        if fault.delivered:
            response = handle(transport, request)
            response.read()
        if callable(fault.effect):
            fault.effect()
            return httpx.Response(response.status_code, headers=response.headers, content=response.content)
        if isinstance(fault.effect, Exception):
            raise (httpx.ReadTimeout if isinstance(fault.effect, TimeoutError) else httpx.ReadError)(str(fault.effect))
        status, text = fault.effect if isinstance(fault.effect, tuple) else (200, fault.effect)
        return httpx.Response(status, text=text)


def _from_toolkit():
    frame = sys._getframe(2)
    while frame.f_globals["__name__"].startswith(("httpx", "contextlib", __name__)):
        frame = frame.f_back
    return frame.f_globals["__name__"].startswith("pcepkit.")


class _Stream:
    def __init__(self, wire, channel):
        self._wire = wire
        self._channel = channel
        self._instead = None

    def sendall(self, data):
        operation = re.search(rb"<rpc [^>]*><([\w-]+)", data)
        if not operation or operation[1] == b"close-session":
            return self._channel.sendall(data)
        store = re.search(rb"<(?:source|target)><(\w+)", data)
        fault = self._wire.fault_for(Request(operation[1].decode(), store[1].decode() if store else "", data.decode()))
        if fault is None:
            return self._channel.sendall(data)
        if callable(fault.effect) and not fault.delivered:
            fault.effect()
            return self._channel.sendall(data)
        chunked, reply = data.startswith(b"\n#"), b""
        if fault.delivered:
            self._channel.sendall(fault.instead.encode() if fault.instead else data)
            while not reply.endswith(b"\n##\n" if chunked else b"]]>]]>"):
                reply += self._channel.recv(1 << 16) or b"\n##\n"
        if callable(fault.effect):
            fault.effect()
            self._instead = reply
        elif isinstance(fault.effect, str):
            text = fault.effect.encode()
            self._instead = b"\n#%d\n%b\n##\n" % (len(text), text) if chunked else text + b"]]>]]>"
        else:
            self._instead = fault.effect
        return None

    def recv(self, size):
        instead, self._instead = self._instead, None
        if isinstance(instead, Exception):
            raise instead
        return instead or self._channel.recv(size)
