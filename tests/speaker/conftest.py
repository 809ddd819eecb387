import pytest

from tests.speaker.harness import start_speaker
from tests.speaker.intents import pcc, with_key
from tests.support import wait_until


@pytest.fixture(scope="module")
def shared_speaker(tmp_path_factory):
    with start_speaker(tmp_path_factory.mktemp("speaker")) as speaker:
        yield speaker


@pytest.fixture
def speaker(shared_speaker):
    """One process for a test file, holding the same configuration at the start of each test."""
    wait_until(lambda: not shared_speaker.sessions(), what="the end of the last test's sessions")
    shared_speaker.configure(with_key(pcc()))
    return shared_speaker


@pytest.fixture
def session(speaker):
    with speaker.netconf() as manager:
        yield manager
        manager.discard_changes()


@pytest.fixture
def other(speaker):
    manager = speaker.netconf()
    yield manager
    if manager.connected:
        manager.close_session()


@pytest.fixture
def http(speaker):
    with speaker.restconf() as client:
        yield client
