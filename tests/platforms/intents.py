"""Intents for the platform tests. What each router can hold is written out here, apart from the product's tables."""

import random
from typing import NamedTuple

from pcepkit.documents import normalize, with_baseline, with_defaults
from pcepkit.schema import Catalog

PCEP = "ietf-pcep:pcep"
VENDOR = "pcepkit-vendor:"
A, B, C, V6 = "192.0.2.10", "192.0.2.11", "192.0.2.12", "2001:db8::10"
STATEFUL = {"capability": ["active", "passive"]}
NETCONF_PLATFORMS = ("iosxr", "junos", "sros", "huawei", "openconfig")
PLATFORMS = (*NETCONF_PLATFORMS, "frr")


def tree(raw, baseline=True):
    schema = Catalog().schema_for(raw)
    normalized = normalize(schema, raw)
    assert not normalized.problems
    return with_baseline(schema, normalized.tree) if baseline else normalized.tree


def peer(address, preference=None, role="pce", **members):
    return {"addr": address, "role": role, **({} if preference is None else {"delegation-pref": preference}), **members}


def pcc(*peers, beside=None, baseline=True, **entity):
    listed = [peer(each) if isinstance(each, str) else each for each in peers]
    entity = {"addr": "192.0.2.1", "role": "pcc", "peers": {"peer": listed}, **entity}
    return tree({"pcep": {"entity": entity}, **(beside or {})}, baseline)


def pce(*peers, **entity):
    return pcc(*peers, **{"role": "pce", **entity})


def layer(*peers, **entity):
    return tree({"pcep": {"entity": {"peers": {"peer": list(peers)}, **entity}}}, baseline=False)


def md5(secret):
    return {"crypto-algorithm": "md5", "keystring": secret}


def chain(name, *algorithms):
    keys = [
        {"key-id": number, "crypto-algorithm": algorithm, "key-string": {"keystring": "in-the-chain"}}
        for number, algorithm in enumerate(algorithms)
    ]
    return {"key-chains": {"key-chain": [{"name": name, "key": keys}]}}


def entity_of(intent):
    return intent[PCEP]["entity"]


def peers_of(intent):
    return {each["addr"]: each for each in entity_of(intent).get("peers", {}).get("peer", ())}


class Target(NamedTuple):
    """`numbers` are ranges by path; `switches` are booleans; `auth` names the methods."""

    platform: str
    role: str
    numbers: dict
    switches: tuple = ()
    auth: tuple = ()
    auth_at: tuple = ("peer",)
    modes: tuple = (["active", "passive"],)
    most_peers: int = 4
    ipv6: bool = True
    of_peer: tuple = ()
    entity: tuple = ()


KEEPALIVE, DEAD = "keepalive-timer", "dead-timer"
STATE, REDELEGATION = "stateful-parameter/state-timeout", "stateful-parameter/redelegation-timeout"
REPORT, INITIATED = "stateful-parameter/rpt-non-pcep-lsp", "capabilities/pce-initiated"
SR, MSD = "capabilities/sr-mpls/enabled", f"{VENDOR}max-sid-depth"
EVERY_MODE = (["active", "passive"], ["passive"], [])
SROS_TIMERS = {KEEPALIVE: (1, 254), DEAD: (2, 255), "max-unknown-msgs": (1, 255)}
TARGETS = {
    "iosxr-sr-te": Target(
        "iosxr",
        "pcc",
        {KEEPALIVE: (0, 254), DEAD: (1, 255), REDELEGATION: (0, 180), STATE: (1, 86400), MSD: (1, 255)},
        (REPORT,),
        ("key", "md5", "hmac-sha-1-12"),
    ),
    "iosxr-mpls-te": Target(
        "iosxr",
        "pcc",
        {KEEPALIVE: (0, 254), DEAD: (1, 255), REDELEGATION: (0, 3599), STATE: (1, 3600)}
        | {"min-keepalive-timer": (0, 255), "request-timer": (5, 100)},
        (REPORT, INITIATED),
        ("key", "md5"),
        ("peer", "entity"),
        ipv6=False,
        entity=((f"{VENDOR}iosxr-client", "mpls-te"), ("speaker-entity-id", "pe1.example")),
    ),
    "iosxr-pce": Target(
        "iosxr",
        "pce",
        {KEEPALIVE: (0, 119), "min-keepalive-timer": (0, 255), STATE: (0, 3600)},
        auth=("key", "hmac-sha-1-12"),
        auth_at=("peer", "entity"),
    ),
    "junos": Target(
        "junos",
        "pcc",
        {REDELEGATION: (0, 2**31 - 2), STATE: (1, 2**31 - 1), "request-timer": (1, 65535), MSD: (1, 16)}
        | {"max-unknown-msgs": (0, 16384), "max-unknown-reqs": (0, 16384)},
        (INITIATED, SR, f"{VENDOR}tls-strict"),
        ("key", "md5"),
        modes=EVERY_MODE,
        of_peer=("name", "port"),
    ),
    "sros-pcc": Target(
        "sros",
        "pcc",
        SROS_TIMERS | {REDELEGATION: (1, 3599), STATE: (2, 3600)},
        ("enabled", INITIATED),
        ("hmac-sha-1-12", "tls"),
        most_peers=2,
    ),
    "sros-pce": Target("sros", "pce", SROS_TIMERS, ("enabled",), ("hmac-sha-1-12", "tls"), ("entity",), most_peers=0),
    "huawei": Target(
        "huawei",
        "pcc",
        {KEEPALIVE: (0, 254), DEAD: (1, 255), REDELEGATION: (30, 255), STATE: (31, 2**31 - 1)},
        (INITIATED, SR),
        ("key", "md5", "hmac-sha-256", "tls"),
        of_peer=("description", "source-interface"),
    ),
    "openconfig": Target(
        "openconfig",
        "pcc",
        {KEEPALIVE: (0, 254), DEAD: (1, 255), REDELEGATION: (0, 65534), STATE: (1, 65535)},
        ("enabled", INITIATED, SR, REPORT),
        ("key", "md5", "hmac-sha-256"),
        modes=EVERY_MODE,
        of_peer=("name", "port"),
    ),
    "frr": Target(
        "frr",
        "pcc",
        {KEEPALIVE: (1, 63), DEAD: (4, 255), REDELEGATION: (1, 60), STATE: (2, 120), MSD: (1, 32)}
        | {"min-keepalive-timer": (1, 100), "max-keepalive-timer": (101, 255), "request-timer": (1, 120)}
        | {"min-dead-timer": (4, 100), "max-dead-timer": (101, 255)},
        (INITIATED,),
        ("key",),
        of_peer=("name", "port"),
    ),
}
MARKUP = "<>&\"'{}%;|$!#\\/]x1"


def generate(target, seed):
    """A valid intent that the target can hold, with numbers at the ends of their ranges as often as between them."""
    rng = random.Random(seed)
    flat = dict(target.entity)
    for path, (least, most) in target.numbers.items():
        flat[path] = rng.choice([least, most, rng.randint(least, most), rng.randint(least, most)])
    for lower, higher in ((KEEPALIVE, DEAD), (REDELEGATION, STATE)):
        if lower in flat and higher in flat:
            flat[higher] = max(flat[higher], flat[lower] + 1)
    flat |= {path: rng.random() < 0.7 for path in target.switches if rng.random() < 0.8}
    if mode := rng.choice(target.modes):
        flat["capabilities/capability"] = mode
    entity = {"role": target.role}
    for path, value in flat.items():
        *parents, name = path.split("/")
        holder = entity
        for parent in parents:
            holder = holder.setdefault(parent, {})
        holder[name] = value
    chains = {}
    addresses = [A, B, C, *([V6, "2001:db8::11"] if target.ipv6 else [])]
    count = rng.randint(min(1, target.most_peers), min(target.most_peers, len(addresses)))
    peers = [_peer(rng, target, address, chains) for address in rng.sample(addresses, count)]
    families = {":" in each["addr"] for each in peers} or {False, True}
    entity["addr"] = ["2001:db8::1" if is_ipv6 else "192.0.2.1" for is_ipv6 in sorted(families)]
    if "entity" in target.auth_at and rng.random() < 0.6:
        entity |= _auth(rng, target, chains)
    beside = {"key-chains": {"key-chain": [each["key-chains"]["key-chain"][0] for each in chains.values()]}}
    return tree({"pcep": {"entity": entity | {"peers": {"peer": peers}}}, **beside})


def _peer(rng, target, address, chains):
    if target.role == "pce":
        return peer(address, role="pcc", **_auth(rng, target, chains))
    extras = {
        "name": f"n{rng.randrange(10**9)}.x",
        "port": rng.randint(1024, 32767),
        "description": "to " + "".join(rng.choices(MARKUP + "é ", k=12)),
        "source-interface": "LoopBack0",
    }
    chosen = {name: extras[name] for name in target.of_peer if rng.random() < 0.5}
    return peer(address, rng.randint(0, 7), **chosen, **(_auth(rng, target, chains) if rng.random() < 0.6 else {}))


def _auth(rng, target, chains):
    method = rng.choice(target.auth)
    if method == "key":
        return {"auth": md5("k" + "".join(rng.choices(MARKUP, k=rng.randint(1, 40))))}
    if method == "tls":
        return {"tls-profile": "pceps"}
    chains[method] = chain(f"chain-{method}", method)
    return {"auth": {"key-chain": f"chain-{method}"}}


def mapped_leaves(schema, target, intent):
    """What the target is meant to carry of an intent, with absent leaves at the value that they stand for."""
    full = with_defaults(schema, intent)

    def leaf(path):
        value = entity_of(full)
        for name in path.split("/"):
            value = value.get(name, {})
        return False if value == {} else value

    paths = [*target.numbers, *target.switches, "role", "capabilities/capability", "auth", f"{VENDOR}tls-profile"]
    paths += [path for path, _ in target.entity] + ["addr"] * (target.platform != "huawei")
    of_peer = ["role", "auth", "description", *["delegation-pref"] * (target.role == "pcc")]
    peers = {
        address: {name: value for name, value in each.items() if name in of_peer or name.startswith(VENDOR)}
        for address, each in peers_of(full).items()
    }
    return {path: leaf(path) for path in paths} | {"peers": peers}
