"""A platform of the user's own."""

import json

import pytest
from lxml import etree

from pcepkit.errors import InputError, UsageError
from pcepkit.platforms import get_platform
from tests.platforms.intents import A, B, md5, pcc, peer

AWKWARD = '</x> "&" {{ 6 * 7 }}'


def render(schema, folder, name, source, intent):
    (folder / name).write_text(source)
    return get_platform(str(folder / name)).render(schema, intent)


def test_a_template_sees_the_intent_with_its_defaults_and_vendor_settings(schema, tmp_path):
    source = (
        "keepalive {{ pcep.entity.keepalive_timer }} {{ pcep.entity.capabilities.sr_mpls.enabled }}\n"
        "{% for peer in pcep.entity.peers.peer %}\n"
        "pce {{ peer.name | default(peer.addr) }} {{ 8 - peer.delegation_pref }}\n"
        "{% endfor %}\n"
    )
    text = render(schema, tmp_path, "own.j2", source, pcc(peer(A, 7, name="one"), B))
    assert text == f"keepalive 30 false\npce one 1\npce {B} 8\n"


def test_text_stays_text_in_xml_and_json(schema, tmp_path):
    intent = pcc(A, description=f"{AWKWARD}\n")
    xml = render(schema, tmp_path, "own.xml.j2", "<x>{{ pcep.entity.description }}</x>", intent)
    assert etree.fromstring(xml).text == f"{AWKWARD}\n"
    text = render(schema, tmp_path, "own.json.j2", '{"x": {{ pcep.entity.description }}}', intent)
    assert json.loads(text) == {"x": f"{AWKWARD}\n"}


@pytest.mark.parametrize(
    "use", ["pcep.entity.description", "'# ' ~ pcep.entity.description", "pcep.entity.description | default('')"]
)
def test_a_value_cannot_start_another_command(schema, tmp_path, use):
    source = f"description {{{{ {use} }}}}"
    assert AWKWARD in render(schema, tmp_path, "own.j2", source, pcc(A, description=AWKWARD))
    with pytest.raises(InputError, match="another command"):
        render(schema, tmp_path, "own.j2", source, pcc(A, description="x\nreload"))


@pytest.mark.parametrize(
    ("name", "source", "words"),
    [
        ("own.j2", "\n{% for %}", r"own.j2:2: "),
        ("own.j2", "\n\n{{ pcep.entity.colour }}", r"own.j2:3: .*colour"),
        ("own.json.j2", "{{ pcep.entity.colour }}", r"colour"),
        ("own.j2", "{{ 1 / 0 }}", "ZeroDivisionError"),
        ("own.j2", "{{ pcep.entity[pcep.entity.auth.keystring] }}", "UndefinedError"),
        ("own.j2", "{{ pcep.__class__.__name__ }}", "unsafe"),
    ],
)
def test_a_broken_template_is_named_with_its_line(schema, tmp_path, name, source, words):
    with pytest.raises(UsageError, match=words) as failure:
        render(schema, tmp_path, name, source, pcc(A, auth=md5("s3cret")))
    assert "s3cret" not in str(failure.value)


def test_a_template_only_renders(schema, tmp_path):
    with pytest.raises(UsageError, match=r"absent\.j2"):
        get_platform(str(tmp_path / "absent.j2"))
    (tmp_path / "own.j2").touch()
    with pytest.raises(UsageError, match="not parse"):
        get_platform(str(tmp_path / "own.j2")).parse(schema, "")
