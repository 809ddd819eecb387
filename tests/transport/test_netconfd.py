"""Against netconfd behind OpenSSH: a server that shares no code with the toolkit."""

import time
from types import SimpleNamespace

import pytest

from pcepkit.transport import Options, fetch_schema
from pcepkit.transport.errors import NothingPendingError, ReadBackError
from pcepkit.transport.netconf import channel
from tests.transport.devices import PCEP, chains, entity_of, layer, md5, pcc, push, router_at
from tests.transport.openssh import start_netconfd

OLD = pcc("192.0.2.3", {"addr": "2001:db8::3", "auth": md5("first-secret")}, description="a <b> & 'c'")
NEW = pcc({"addr": "192.0.2.3", "auth": {"key-chain": "pce"}}, beside=chains(pce="second-secret"), dead_timer=99)


@pytest.fixture
def netconfd(tmp_path):
    with start_netconfd(tmp_path, "candidate") as connection:
        yield connection


def held(connection):
    with router_at(connection) as router:
        return router.gather(["pcep"])


@pytest.mark.parametrize("target", ["candidate", "running"])
def test_every_state_converges(tmp_path, target):
    with start_netconfd(tmp_path, target) as netconfd:
        for state, intent in [
            ("replaced", OLD),
            ("merged", layer(keepalive_timer=10)),
            ("replaced", NEW),
            ("deleted", NEW),
        ]:
            outcome = push(netconfd, state, intent, validate=False)
            assert (outcome.changed, outcome.method) == (True, target)
            assert not push(netconfd, state, intent, validate=False).changed
        assert held(netconfd) == {}


def test_the_edit_that_it_loses_after_validate_is_noticed(netconfd):
    with pytest.raises(ReadBackError, match="device_validate") as raised:
        push(netconfd, "replaced", OLD)
    assert raised.value.device_state == "unchanged"
    assert PCEP not in held(netconfd)
    assert push(netconfd, "replaced", OLD, validate=False).changed
    assert entity_of(held(netconfd))["description"] == "a <b> & 'c'"


def test_a_pending_commit_is_confirmed_cancelled_or_reverts(netconfd):
    push(netconfd, "replaced", OLD, validate=False)
    old = held(netconfd)

    assert push(netconfd, "merged", layer(dead_timer=99), validate=False, confirm_timeout=600).pending
    with router_at(netconfd) as router:
        assert router.cancel(Options())
        assert not router.cancel(Options())
    assert held(netconfd) == old

    assert push(netconfd, "merged", layer(dead_timer=98), validate=False, confirm_timeout=2).pending
    # netconfd looks at its timers only after a second with nothing to do.
    assert any(time.sleep(2) or held(netconfd) == old for _ in range(60))
    with router_at(netconfd) as router, pytest.raises(NothingPendingError):
        router.confirm(Options())

    assert push(netconfd, "merged", layer(dead_timer=97), validate=False, confirm_timeout=600).pending
    assert push(netconfd, "merged", layer(dead_timer=97), validate=False, confirm_timeout=600).pending
    with router_at(netconfd) as router:
        router.confirm(Options())
        assert not router.cancel(Options())
    assert entity_of(held(netconfd))["dead-timer"] == 97


def test_a_late_hello_does_not_arrive_with_the_first_request(netconfd, monkeypatch):
    send, late = channel.SshChannel._send, []

    def send_hello_late(self, subsystem, message):
        if "<hello" in message:
            # Framed now, before the session turns to chunks. Only its arrival is late.
            framed = []
            send(self, SimpleNamespace(stream=SimpleNamespace(sendall=framed.append)), message)
            late.append(lambda: subsystem.stream.sendall(b"".join(framed)))
        else:
            assert not late
            send(self, subsystem, message)

    monkeypatch.setattr(channel.SshChannel, "_send", send_hello_late)
    monkeypatch.setattr(channel, "sleep", lambda _: late.pop()() or time.sleep(1))
    assert held(netconfd) == {}


def test_its_modules_can_be_fetched(netconfd, tmp_path):
    with router_at(netconfd) as router:
        fetched = fetch_schema(router.device, tmp_path / "fetched")
    assert {"ietf-pcep", "ietf-key-chain", "ietf-inet-types"} <= {name.partition("@")[0] for name in fetched.written}
