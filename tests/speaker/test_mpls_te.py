"""The speaker stores and validates TE, RSVP and LDP configuration, and runs neither RSVP nor LDP."""

import pytest

from tests.speaker.intents import KEY, case
from tests.support import CASES


def names(folder):
    return sorted(file.stem for file in (CASES / "mpls-te" / folder).glob("*.json"))


@pytest.mark.parametrize("name", names("valid"))
def test_a_valid_configuration_is_kept_and_no_state_is_invented(speaker, name):
    sent = case(name, "mpls-te/valid")
    assert speaker.request("PUT", "/data", json={"ietf-restconf:data": sent}).status_code == 204
    assert set(speaker.running()) == set(sent)
    assert not {"ietf-routing:routing", "ietf-interfaces:interfaces"} & set(speaker.get("/data?content=nonconfig"))


@pytest.mark.parametrize("name", names("invalid"))
def test_an_invalid_configuration_is_refused(speaker, name):
    before = speaker.running()
    assert speaker.request("PUT", "/data", json={"ietf-restconf:data": case(name, "mpls-te/invalid")}).is_client_error
    assert speaker.running() == before


def test_the_viewer_cannot_read_an_ldp_key(speaker):
    ldp = {"peers": {"authentication": {"key": KEY, "crypto-algorithm": "md5"}}}
    instance = {"type": "mpls-ldp", "name": "ldp", "mpls-ldp": ldp}
    speaker.configure({"routing": {"control-plane-protocols": {"control-plane-protocol": [instance]}}})
    assert KEY in str(speaker.running())
    with speaker.restconf("viewer") as http:
        text = http.get("/data/ietf-routing:routing").text
    assert "md5" in text and KEY not in text
