"""Two speakers with a real PCEP session, observed and driven through NETCONF and RESTCONF."""

import contextlib
import json

import pytest
from lxml import etree

from tests.speaker.harness import start_speaker
from tests.speaker.intents import NS, PCEP, case, edit, entity_of, entity_xml, pcc, peer_xml
from tests.speaker.wire import error_of, tag_of
from tests.support import wait_until, yanglint

PCC, PCE = "127.0.20.1", "127.0.20.3"
STATS = f"/data/{PCEP}/entity/peers/peer={PCC}/ietf-pcep-stats:stats"


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    stateful = {"capability": "active passive"}
    server = case("pce-minimal")
    entity_of(server).update(addr=[PCE], capabilities=stateful, peers={})
    client = pcc(addr=[PCC], capabilities=stateful, init_back_off_timer=1)
    entity_of(client)["peers"]["peer"][0]["addr"] = PCE
    client["speaker"] = {
        "lsps": {"lsp": [{"name": "a", "destination": "192.0.2.9", "hop": ["192.0.2.9"], "delegate": True}]}
    }
    with (
        start_speaker(tmp_path_factory.mktemp("pce"), server) as pce,
        start_speaker(tmp_path_factory.mktemp("pcc"), client) as head,
    ):
        yield head, pce


@pytest.fixture
def pce(pair):
    wait_until(
        lambda: (
            pair[1].get(f"/data/{PCEP}/entity/lsp-db").get("lsp") and pair[1].session_states() == {PCC: "session-up"}
        )
    )
    return pair[1]


def drop(pce):
    pce.rpc("pcepkit-speaker:drop-session", {"peer": PCC})


def test_what_was_learned_is_state_and_not_configuration(pce, tmp_path):
    assert "peers" not in entity_of(pce.running())
    with pce.netconf() as session:
        (tmp_path / "state.xml").write_bytes(etree.tostring(session.get(("subtree", entity_xml(""))).data_ele[0]))
    (tmp_path / "state.json").write_text(json.dumps({PCEP: pce.get(f"/data/{PCEP}")}))
    for name in ("state.xml", "state.json"):
        assert "session-up" in (tmp_path / name).read_text()
        verdict = yanglint("pcep", tmp_path / name, "-t", "get")
        assert verdict.returncode == 0, verdict.stderr


def test_a_netconf_subscription_is_filtered_and_interleaved(pce, tmp_path):
    with pce.netconf() as everything, pce.netconf("viewer") as some:
        everything.create_subscription()
        some.create_subscription(("subtree", f'<pcep-session-up xmlns="{NS}"/>'), stream_name="NETCONF")
        drop(pce)
        events = [everything.take_notification(timeout=60).notification_ele for _ in range(2)]
        assert [etree.QName(event[1]).localname for event in events] == ["pcep-session-down", "pcep-session-up"]
        assert some.take_notification(timeout=60).notification_ele[1].findtext("{*}peer-addr") == PCC
        assert error_of(some.create_subscription).tag == "operation-failed"
        (tmp_path / "state.xml").write_bytes(etree.tostring(everything.get(("subtree", entity_xml(""))).data_ele[0]))
    (tmp_path / "event.xml").write_bytes(etree.tostring(events[1]))
    verdict = yanglint("pcep", tmp_path / "event.xml", "-t", "nc-notif", "-O", tmp_path / "state.xml")
    assert verdict.returncode == 0, verdict.stderr


def test_subscriptions_that_cannot_be_served(pce):
    with pce.netconf() as session:
        streams = session.get(("subtree", '<netconf xmlns="urn:ietf:params:xml:ns:netmod:notification"/>')).data_ele
        assert [name.text for name in streams.iter("{*}name")] == ["NETCONF"]
        assert error_of(session.create_subscription, stream_name="other").tag == "invalid-value"
        assert error_of(session.create_subscription, start_time="2020-01-01T00:00:00Z").tag == "operation-failed"


def test_the_restconf_event_stream_in_both_encodings(pce):
    (stream,) = pce.get("/data/ietf-restconf-monitoring:restconf-state/streams")["stream"]
    with pce.restconf("viewer") as http, contextlib.ExitStack() as stack:
        replies = {
            access["encoding"]: stack.enter_context(
                http.stream("GET", access["location"], headers={"Accept": "text/event-stream"})
            )
            for access in stream["access"]
        }
        drop(pce)
        first = {
            name: next(line[6:] for line in reply.iter_lines() if line.startswith("data: "))
            for name, reply in replies.items()
        }
    event = json.loads(first["json"])["ietf-restconf:notification"]
    assert event["ietf-pcep:pcep-session-down"]["peer-addr"] == PCC
    assert etree.fromstring(first["xml"]).findtext("{*}eventTime") == event["eventTime"]


def test_an_action_on_a_learned_peer_by_both_protocols(pair, pce):
    def reports():
        return pce.get(STATS)["stateful"]["pcc"]["pcrpt-rcvd"]

    stats = '<stats xmlns="urn:ietf:params:xml:ns:yang:ietf-pcep-stats"><reset-statistics/></stats>'
    action = f'<action xmlns="urn:ietf:params:xml:ns:yang:1">{entity_xml(peer_xml(PCC, inner=stats))}</action>'
    with pce.netconf() as session:
        for reset in (
            lambda: session.dispatch(etree.fromstring(action)),
            lambda: pce.request("POST", f"{STATS}/reset-statistics"),
        ):
            pce.rpc("pcepkit-speaker:update-lsp", {"pcc": PCC, "name": "a", "hop": ["192.0.2.9"]})
            wait_until(
                lambda: (
                    pair[0].get(f"/data/{PCEP}/entity/peers/peer={PCE}/ietf-pcep-stats:stats")["stateful"]["pce"][
                        "pcupd-rcvd"
                    ]
                    and reports()
                )
            )
            before = reports()
            reset()
            assert reports() < before
    assert pce.request("POST", f"{STATS.replace(PCC, '127.0.20.9')}/reset-statistics").is_client_error


def test_rpc_input_is_checked_and_output_is_encoded(pce):
    route = f'<get-route xmlns="urn:pcepkit:yang:pcepkit-speaker"><pcc>{PCC}</pcc>{{}}</get-route>'
    assert pce.rpc("pcepkit-speaker:get-route", {"pcc": PCC, "name": "a"}) == {"hop": ["192.0.2.9"]}
    assert tag_of(pce.request("POST", "/operations/pcepkit-speaker:get-route")) == (400, "missing-element")
    with pce.netconf() as session:
        assert ">192.0.2.9</hop>" in session.dispatch(etree.fromstring(route.format("<name>a</name>"))).xml
        assert error_of(session.dispatch, etree.fromstring(route.format(""))).tag == "missing-element"


def test_a_rolled_back_commit_brings_the_session_back(pair, pce):
    with pair[0].netconf() as session:
        session.edit_config(edit(peer_xml(PCE, "delete", "")), target="candidate")
        session.commit(confirmed=True)
        wait_until(lambda: not pce.session_states())
    wait_until(lambda: pce.session_states() == {PCC: "session-up"})
