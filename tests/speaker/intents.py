"""Configurations for the speaker's tests, as trees and as XML."""

import copy
import json

from tests.support import CASES

PCEP = "ietf-pcep:pcep"
NS = "urn:ietf:params:xml:ns:yang:ietf-pcep"
BASE = "urn:ietf:params:xml:ns:netconf:base:1.0"
KEY = "never-show-this-key"


def case(name, folder="schema/valid"):
    return json.loads((CASES / folder / f"{name}.json").read_text())


def pcc(**entity):
    """A PCC at an address that a speaker stores but never binds, with the one peer 192.0.2.3."""
    tree = case("pcc-minimal")
    tree[PCEP]["entity"].update({name.replace("_", "-"): value for name, value in entity.items()})
    return tree


def with_key(tree):
    chain = {"name": "core", "key": [{"key-id": "1", "crypto-algorithm": "ietf-key-chain:md5"}]}
    chain["key"][0]["key-string"] = {"keystring": KEY}
    return copy.deepcopy(tree) | {"ietf-key-chain:key-chains": {"key-chain": [chain]}}


def entity_of(tree):
    return tree[PCEP]["entity"]


def peers_of(tree):
    return [peer["addr"] for peer in entity_of(tree).get("peers", {}).get("peer", ())]


def config(inner):
    return f'<config xmlns="{BASE}" xmlns:nc="{BASE}" xmlns:yang="urn:ietf:params:xml:ns:yang:1">{inner}</config>'


def entity_xml(inner):
    return f'<pcep xmlns="{NS}"><entity>{inner}</entity></pcep>'


def edit(inner):
    return config(entity_xml(inner))


def peer_xml(address, operation=None, inner="<role>pce</role><delegation-pref>1</delegation-pref>"):
    attribute = f' nc:operation="{operation}"' if operation else ""
    return f"<peers><peer{attribute}><addr>{address}</addr>{inner}</peer></peers>"
