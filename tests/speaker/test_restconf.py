"""RESTCONF (RFC 8040) and YANG Patch (RFC 8072)."""

import json
import subprocess
from urllib.parse import quote

import pytest
from lxml import etree

from tests.speaker.intents import KEY, NS, PCEP, entity_of, pcc, peers_of, with_key
from tests.speaker.wire import tag_of
from tests.support import require_tool

ENTITY = "/data/ietf-pcep:pcep/entity"
PEER = f"{ENTITY}/peers/peer=192.0.2.3"
XML = {"Accept": "application/yang-data+xml", "Content-Type": "application/yang-data+xml"}


def peer(address, **more):
    return {"ietf-pcep:peer": [{"addr": address, "role": "pce", "delegation-pref": 1, **more}]}


def patch(http, *edits, url="/data", headers=None):
    numbered = [{"edit-id": f"e{number}", **edit} for number, edit in enumerate(edits, 1)]
    body = {"ietf-yang-patch:yang-patch": {"patch-id": "p", "edit": numbered}}
    reply = http.patch(url, json=body, headers={"Content-Type": "application/yang-patch+json", **(headers or {})})
    return reply.status_code, reply.json().get("ietf-yang-patch:yang-patch-status")


def test_plain_curl_finds_the_root_writes_and_reads(speaker):
    def curl(target, *options):
        url = speaker.url.removesuffix("/restconf") + target
        command = [require_tool("curl"), "-sS", "--fail", "--noproxy", "*", "--cacert", speaker.ca_path, *options, url]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    assert etree.fromstring(curl("/.well-known/host-meta")).find("{*}Link").get("href") == "/restconf"
    login = ("-u", f"admin:{speaker.password}")
    body = (
        "-H",
        "Content-Type: application/yang-data+json",
        "-H",
        "Expect: 100-continue",
        "-d",
        json.dumps(peer("2001:db8::9")),
    )
    curl(f"/restconf{ENTITY}/peers", *login, *body)
    assert json.loads(curl(f"/restconf{ENTITY}/peers/peer=2001:db8::9?content=config", *login)) == peer("2001:db8::9")
    assert "ietf-restconf:restconf" in curl("/restconf", "-H", f"Authorization: Bearer {speaker.token}")


def test_the_api_resources(http):
    assert http.get("/yang-library-version").json() == {"ietf-restconf:yang-library-version": "2019-01-04"}
    assert "ietf-pcep:trigger-resync" in http.get("/operations").json()["ietf-restconf:operations"]
    assert etree.fromstring(http.get("/operations", headers=XML).text).find(f"{{{NS}}}trigger-resync") is not None
    options = http.options(ENTITY)
    assert "PATCH" in options.headers["Allow"] and "application/yang-patch+json" in options.headers["Accept-Patch"]
    head = http.head(PEER + "?content=config")
    assert (head.content, int(head.headers["Content-Length"])) == (b"", len(http.get(PEER + "?content=config").content))


def test_each_method(speaker, http):
    created = http.post(f"{ENTITY}/peers", json=peer("2001:db8::9", description="a"))
    assert created.status_code == 201
    url = created.headers["Location"]
    assert url == f"{speaker.url}{ENTITY}/peers/peer=2001%3Adb8%3A%3A9"
    assert http.patch(url, json={"ietf-pcep:peer": [{"addr": "2001:db8::9", "delegation-pref": 2}]}).status_code == 204
    assert http.get(f"{url}/description").json() == {"ietf-pcep:description": "a"}
    assert http.put(url, json=peer("2001:db8::9")).status_code == 204
    assert http.get(f"{url}?content=config").json() == peer("2001:db8::9")
    assert http.put(f"{url}/description", json={"ietf-pcep:description": "b"}).status_code == 201
    assert http.delete(url).status_code == 204
    assert speaker.running() == with_key(pcc())


def test_xml_in_and_out(speaker, http):
    body = f'<peer xmlns="{NS}"><addr>192.0.2.9</addr><role>pce</role><delegation-pref>1</delegation-pref></peer>'
    assert http.post(f"{ENTITY}/peers", content=body, headers=XML).status_code == 201
    assert http.get(f"{ENTITY}/peers/peer=192.0.2.9?content=config", headers=XML).text == body
    again = http.post(f"{ENTITY}/peers", content=body, headers=XML)
    assert etree.fromstring(again.text).findtext("{*}error/{*}error-tag") == "data-exists"
    whole = http.get("/data?content=config", headers=XML).text
    before = speaker.running()
    speaker.configure({})
    assert http.put("/data", content=whole, headers=XML).status_code == 204
    assert speaker.running() == before


@pytest.mark.parametrize("name", ["a/b", "a,b", "50% 'x' \"y\"", "a=b:c?d#e+f", "é\u2192", "%2F"])
def test_keys_with_reserved_characters(speaker, http, name):
    body = {"ietf-key-chain:key-chain": [{"name": name}]}
    url = f"/data/ietf-key-chain:key-chains/key-chain={quote(name, safe='')}"
    assert http.post("/data/ietf-key-chain:key-chains", json=body).headers["Location"] == speaker.url + url
    assert http.get(url).json() == body
    assert http.delete(url).status_code == 204


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        (
            f"{ENTITY}?fields=role;peers/peer(role)",
            {"role": "pcc", "peers": {"peer": [{"addr": "192.0.2.3", "role": "pce"}]}},
        ),
        (f"{ENTITY}/peers?depth=1", {}),
        (f"{ENTITY}/peers?depth=2", {"peer": [{"addr": "192.0.2.3"}]}),
        (f"{ENTITY}?content=nonconfig&fields=role;open-wait-timer", {"open-wait-timer": 60}),
        (f"{ENTITY}?with-defaults=report-all&fields=dead-timer", {"dead-timer": 120}),
        (f"{ENTITY}/dead-timer", 120),
        (f"{ENTITY}/addr=192.0.2.1", ["192.0.2.1"]),
    ],
)
def test_reads(http, target, expected):
    assert list(http.get(target).json().values()) == [expected]


@pytest.mark.parametrize(
    ("method", "target", "body", "expected"),
    [
        ("GET", f"{ENTITY}/peers/peer=192.0.2.9", None, (404, "invalid-value")),
        ("GET", f"{ENTITY}/nothing", None, (404, "invalid-value")),
        ("GET", "/data/pcep", None, (404, "invalid-value")),
        ("GET", "/elsewhere", None, (404, "invalid-value")),
        ("GET", f"{ENTITY}/peers/peer=a,b", None, (400, "invalid-value")),
        ("GET", f"{ENTITY}/peers/peer=%FF", None, (400, "invalid-value")),
        ("GET", f"{ENTITY}/peers/peer/role", None, (400, "invalid-value")),
        ("GET", f"{ENTITY}?depth=0", None, (400, "invalid-value")),
        ("GET", f"{ENTITY}?fields=peers(", None, (400, "invalid-value")),
        ("GET", f"{ENTITY}?colour=red", None, (400, "invalid-value")),
        ("GET", "/operations/ietf-pcep:trigger-resync", None, (405, "operation-not-supported")),
        ("DELETE", "/data", None, (405, "operation-not-supported")),
        ("DELETE", f"{ENTITY}/peers/peer=192.0.2.9", None, (404, "data-missing")),
        ("DELETE", f"{PEER}/addr", None, (400, "invalid-value")),
        ("DELETE", f"{ENTITY}/max-sessions", None, (409, "data-missing")),
        ("POST", f"{ENTITY}/peers", peer("192.0.2.3"), (409, "data-exists")),
        ("POST", f"{ENTITY}/peers?insert=first", peer("192.0.2.9"), (400, "unknown-attribute")),
        ("PUT", PEER, peer("192.0.2.9"), (400, "invalid-value")),
        ("PUT", f"{ENTITY}/index", {"ietf-pcep:index": 1}, (405, "operation-not-supported")),
        ("PUT", f"{ENTITY}/dead-timer", {"ietf-pcep:dead-timer": "99"}, (400, "invalid-value")),
        ("PUT", f"{ENTITY}/dead-timer", {"ietf-pcep:dead-timer": 3}, (412, "operation-failed")),
        ("PUT", "/data", {PCEP: {}}, (400, "malformed-message")),
        ("PATCH", f"{ENTITY}/peers/peer=192.0.2.9", peer("192.0.2.9"), (404, "data-missing")),
        ("PATCH", ENTITY, {"ietf-pcep:entity": {"colour": 1}}, (400, "unknown-element")),
        ("PATCH", ENTITY, [], (400, "malformed-message")),
        ("PATCH", ENTITY, b"{", (400, "malformed-message")),
        ("PATCH", ENTITY, b"[" * 100_000, (400, "malformed-message")),
        ("PATCH", ENTITY, b'{"ietf-pcep:entity": {"dead-timer": 99, "dead-timer": 98}}', (400, "malformed-message")),
        ("PATCH", ENTITY, b"", (400, "malformed-message")),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_bad_request_gets_the_standard_status_and_changes_nothing(speaker, http, method, target, body, expected):
    reply = http.request(method, target, **{"content" if isinstance(body, bytes) else "json": body})
    assert tag_of(reply) == expected, reply.text
    assert speaker.running() == with_key(pcc())


def test_media_types(http):
    assert http.get(PEER, headers={"Accept": "text/html"}).status_code == 406
    ranked = http.get(PEER, headers={"Accept": "application/yang-data+json;q=0.5, application/yang-data+xml"})
    assert ranked.headers["Content-Type"] == XML["Accept"]
    assert http.patch(ENTITY, content="a=b", headers={"Content-Type": "text/plain"}).status_code == 415


def test_an_entity_tag_guards_a_write(speaker, http):
    tag, chain_tag = (http.get(target).headers["ETag"] for target in (PEER, "/data/ietf-key-chain:key-chains"))
    assert http.get(f"{PEER}?content=config", headers={"If-None-Match": tag}).status_code == 304
    assert http.get(PEER, headers={"If-None-Match": tag}).status_code == 200, "state may have changed"
    written = http.put(PEER, json=peer("192.0.2.3"), headers={"If-Match": tag})
    assert written.status_code == 204 and written.headers["ETag"] == http.get(PEER).headers["ETag"] != tag
    for stale in ({"If-Match": tag}, {"If-None-Match": "*"}, {"If-Unmodified-Since": "Sat, 01 Jan 2000 00:00:00 GMT"}):
        assert tag_of(http.delete(PEER, headers=stale)) == (412, "operation-failed")
    assert peers_of(speaker.running()) == ["192.0.2.3"]
    assert http.get("/data/ietf-key-chain:key-chains").headers["ETag"] == chain_tag


@pytest.mark.parametrize("date", ["yesterday", f"Sat, 01 Jan {'9' * 20} 00:00:00 GMT"])
def test_a_date_that_cannot_be_read_is_no_condition(http, date):
    assert http.get(f"{PEER}?content=config", headers={"If-Modified-Since": date}).status_code == 200


def test_a_yang_patch_is_checked_as_a_whole(speaker, http):
    edits = [
        {"operation": "merge", "target": "/keepalive-timer", "value": {"ietf-pcep:keepalive-timer": 130}},
        {"operation": "create", "target": "/peers/peer=192.0.2.9", "value": peer("192.0.2.9")},
        {"operation": "delete", "target": "/peers/peer=192.0.2.3"},
    ]
    code, status = patch(http, *edits, url=ENTITY)
    assert (code, status["errors"]["error"][0]["error-app-tag"]) == (412, "must-violation")
    code, status = patch(http, *edits, edits[2], url=ENTITY)
    assert (code, status["edit-status"]["edit"][0]["edit-id"]) == (409, "e4")
    assert patch(http, edits[1], url=ENTITY, headers={"If-Match": '"stale"'})[0] == 412
    assert speaker.running() == with_key(pcc())
    mend = {"operation": "replace", "target": "/dead-timer", "value": {"dead-timer": 200}}
    assert patch(http, *edits, mend, url=ENTITY) == (200, {"patch-id": "p", "ok": [None]})
    assert (peers_of(speaker.running()), entity_of(speaker.running())["dead-timer"]) == (["192.0.2.9"], 200)


def test_a_yang_patch_in_xml(speaker, http):
    value = f'<value><dead-timer xmlns="{NS}">99</dead-timer></value>'
    edit = f"<edit><edit-id>1</edit-id><operation>merge</operation><target>/dead-timer</target>{value}</edit>"
    body = f'<yang-patch xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-patch"><patch-id>p</patch-id>{edit}</yang-patch>'
    reply = http.patch(ENTITY, content=body, headers=XML | {"Content-Type": "application/yang-patch+xml"})
    assert etree.fromstring(reply.text).find("{*}ok") is not None
    assert entity_of(speaker.running())["dead-timer"] == 99


def test_inserting_and_moving(speaker, http):
    path = "/pcepkit-speaker:speaker/lsps/lsp=a"
    lsp = {"name": "a", "destination": "192.0.2.9", "hop": ["192.0.2.5", "192.0.2.9"]}
    assert http.put(f"/data{path}", json={"pcepkit-speaker:lsp": [lsp]}).status_code == 201
    place = {"insert": "after", "point": f"{path}/hop=192.0.2.5"}
    assert http.post(f"/data{path}", params=place, json={"pcepkit-speaker:hop": ["192.0.2.6"]}).status_code == 201
    insert = {"operation": "insert", "target": "/hop=192.0.2.4", "where": "first", "value": {"hop": ["192.0.2.4"]}}
    move = {"operation": "move", "target": "/hop=192.0.2.6", "where": "before", "point": "/hop=192.0.2.5"}
    assert patch(http, insert, move, url=f"/data{path}")[0] == 200
    assert speaker.get(f"/data{path}/hop") == ["192.0.2.4", "192.0.2.6", "192.0.2.5", "192.0.2.9"]


def test_a_refused_key_is_not_repeated(speaker, http):
    for body in (json.dumps({"ietf-pcep:auth": {"hexadecimal-string": KEY}}), f'{{"ietf-pcep:auth": {KEY}'):
        reply = http.put(f"{ENTITY}/auth", content=body)
        assert reply.status_code == 400 and KEY not in reply.text + speaker.log
