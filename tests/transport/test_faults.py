"""Every kind of fault at every request of a transaction. The full matrix runs with PCEPKIT_FULL=1."""

import itertools
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from pcepkit.transport import Options
from pcepkit.transport.errors import BusyError, ReadBackError, TransportError
from tests.support import FULL, wait_until
from tests.transport.devices import METHODS, chains, connection_to, pcc, push, router_at
from tests.transport.wire import READS, Fault, rpc_error

OLD = pcc("192.0.2.3", "192.0.2.4", description="old")
NEW = pcc("192.0.2.3", "192.0.2.5", dead_timer=99)
NEW_WITH_KEY = pcc("192.0.2.3", "192.0.2.5", auth={"key-chain": "a"}, beside=chains(a="open-sesame"))
# The method, whether there is a startup datastore, the options and the new configuration.
SETUPS = {
    "trial": ("candidate-and-running", False, {}, NEW_WITH_KEY),
    "persistent": ("candidate-and-running", False, {"confirm_timeout": 600}, NEW_WITH_KEY),
    "candidate": ("candidate-only", False, {}, NEW_WITH_KEY),
    "running-and-startup": ("running-only", True, {}, NEW_WITH_KEY),
    "yang-patch": ("yang-patch", False, {}, NEW_WITH_KEY),
    "put": ("put-and-patch", False, {}, NEW),
}
FAULTS = ("drop", "timeout", "error", "garbage", "kill", "restart")
# Otherwise: every fault at the write that changes running, and a sample of the rest.
STRIDE = 1 if FULL else 23


def effect_of(kind, transport, speaker):
    return {
        "drop": ConnectionResetError(104, "Connection reset by peer"),
        "timeout": TimeoutError("timed out"),
        "error": rpc_error() if transport == "netconf" else (500, "<h1>Internal error</h1>"),
        "garbage": "\x01 not what was asked for <",
        "kill": lambda: os.kill(os.getpid(), signal.SIGKILL),
        "restart": lambda: (speaker.kill(), speaker.start()),
    }[kind]


def deploy(connection, intent, options):
    with router_at(connection) as router:
        if router.apply("replaced", intent, Options(**options)).pending:
            router.confirm(Options())


def killed(function):
    """Run it in a controller process of its own, which the fault kills."""
    child = os.fork()
    if not child:
        with suppress(BaseException):
            function()
        os._exit(0)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGKILL


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.timeout(3600)
@pytest.mark.parametrize("setup", SETUPS)
def test_the_device_holds_one_whole_configuration_and_a_rerun_converges(speakers, wire, setup, record_property):
    method, startup, options, new = SETUPS[setup]
    transport, _, without = METHODS[method]
    speaker = speakers(*without, startup=startup)
    connection = connection_to(speaker, transport)

    def reset():
        wire.clear()
        if startup:
            push(connection, "deleted", new)
            push(connection, "replaced", OLD)
        else:
            speaker.configure(OLD)
        wire.clear()

    reset()
    deploy(connection, new, options)
    steps = list(wire.requests)
    decisive = next(
        i for i, step in enumerate(steps) if step.name not in (*READS, "validate") and step.target != "candidate"
    )
    # Losing a read on its way there or on its way back is the same to the device.
    cases = [
        (index, kind, delivered)
        for (index, step), kind, delivered in itertools.product(enumerate(steps), FAULTS, (False, True))
        if not delivered or step.name in ("lock", "unlock") or step.name not in READS
    ]
    cases = [
        case
        for number, case in enumerate(cases)
        if number % STRIDE == 0 or (case[0] == decisive and case[2] and case[1] in ("drop", "kill", "restart"))
    ]
    record_property("cases", len(cases))
    for index, kind, delivered in cases:
        case = f"{kind} {'after' if delivered else 'before'} request {index}, {steps[index][:2]}"
        reset()
        wire.once(
            lambda _, index=index: len(wire.requests) == index + 1,
            Fault(effect_of(kind, transport, speaker), delivered),
        )
        said = None
        if kind == "kill":
            assert killed(lambda: deploy(connection, new, options)), case
        else:
            try:
                deploy(connection, new, options)
                said = "done"
            except TransportError as error:
                said = error.device_state
                assert "sesame" not in str(error), case
            assert len(wire.requests) > index, case
        wire.clear()

        wait_until(lambda: not speaker.locks() and not speaker.sessions(), what=f"the end of the session: {case}")
        held, pending = speaker.running(), speaker.pending()
        assert held in (OLD, new), case
        assert "candidate" in without or speaker.candidate() == held, case
        assert not startup or speaker.startup() in (OLD, new), case
        if said in ("unchanged", "done", "changed"):
            # A restart after the last look may still bring back the startup configuration.
            assert (held, pending) == (OLD if said == "unchanged" else new, False) or (
                kind == "restart" and said == "changed"
            ), case
        assert not pending or (options and said in (None, "reverting", "unknown")), case

        deploy(connection, new, options)
        assert (speaker.running(), speaker.pending()) == (new, False), case
        assert not startup or speaker.startup() == new, case


def test_two_deploys_at_once_leave_one_of_them_whole(way):
    intents = [pcc("192.0.2.5", description="one", dead_timer=91), pcc("192.0.2.6", connect_timer=5, dead_timer=92)]

    def attempt(intent):
        with suppress(BusyError, ReadBackError):
            return push(way.connection, "replaced", intent, lock_timeout=120).changed

    with ThreadPoolExecutor(2) as pool:
        for _ in range(20 if FULL else 2):
            way.speaker.configure(OLD)
            results = list(pool.map(attempt, intents))
            assert results[intents.index(way.speaker.running())]
            wait_until(lambda: not way.speaker.locks())
