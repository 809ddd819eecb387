import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from pcepkit.documents import Unknown, normalize, parse_xml, to_elements, to_json, to_xml, xml_to_raw
from pcepkit.errors import InputError
from tests.documents.samples import SECRET, pcep, peers, tree_of


def read_back(schema, xml):
    tree, problems, _ = normalize(schema, xml_to_raw(parse_xml(xml)), "strict-xml")
    assert problems == []
    return tree


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from([*"<>&'\"\r\n\t :é😀\x85", "]]>", "&amp;", "<!--", "{{ x }}"])).map("".join))
def test_text_stays_text(schema, text):
    tree = tree_of(schema, pcep(description=text))
    assert read_back(schema, f"<data>{to_xml(schema, tree)}</data>") == tree == json.loads(to_json(tree))


def test_keys_come_first(schema):
    root = parse_xml(to_xml(schema, tree_of(schema, pcep(peers=peers({"description": "x", "addr": "192.0.2.3"})))))
    assert [etree.QName(child).localname for child in root.find(".//{*}peer")] == ["addr", "role", "description"]


def test_an_identity_keeps_its_prefix_under_a_parent_in_the_same_namespace(schema):
    tree = tree_of(schema, pcep(domains={"domain": [{"type": "autonomous-system", "domain": 64496}]}))
    namespace = schema.modules["ietf-pcep"].namespace
    holder = etree.Element(f"{{{namespace}}}config", nsmap={None: namespace})
    to_elements(schema, tree, parent=holder)
    assert read_back(schema, etree.tostring(holder)) == tree


def test_an_unknown_value_is_never_written(schema):
    tree = tree_of(schema, pcep(description=Unknown()))
    for encode in (lambda: to_xml(schema, tree), lambda: to_json(tree)):
        with pytest.raises(InputError, match="not known"):
            encode()


@pytest.mark.parametrize("xml", [f'<!DOCTYPE a [<!ENTITY e "{SECRET}">]><a>&e;</a>', f"<a>&{SECRET};</a>", ""])
def test_bad_xml_is_refused_without_being_quoted(xml):
    with pytest.raises(InputError) as refusal:
        parse_xml(xml)
    assert SECRET not in str(refusal.value)
