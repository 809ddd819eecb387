"""One device as the rules see it, and the few helpers that every rule uses."""

from __future__ import annotations

import time
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from pcepkit.documents.problem import Problem
from pcepkit.documents.tree import PCEP as PCEP
from pcepkit.documents.tree import Incomplete, Unknown, value_at
from pcepkit.documents.tree import Path as Path
from pcepkit.documents.tree import Tree as Tree
from pcepkit.schema.names import local_name as local_name

if TYPE_CHECKING:
    from pcepkit.schema import Schema

ENTITY: Path = (PCEP, "entity")
ANY_ADDRESS = frozenset({"0.0.0.0", "::"})
CORE_TREES = frozenset({PCEP, "ietf-key-chain:key-chains", "ietf-keystore:keystore", "ietf-truststore:truststore"})

# Stands in a fleet message for the hosts it is about, so that one fault shared by many hosts is reported once.
HOSTS = "\0"

# Set in the entity of a running tree by a platform whose counter-proposal only clamps each timer to its limits.
CLAMPS_TIMERS = "pcepkit:clamps-timers"

# Stands for `auth` in a running tree where a vendor's setting turns TLS on.
TLS_ON_THE_ROUTER = Unknown("the certificates are on the router")

_PEERS: Path = (*ENTITY, "peers", "peer")
_MAYBE = Unknown("a layer that is not known may set it")


def error(rule: str, path: Path, message: str, hint: str | None = None) -> Problem:
    return Problem(rule=rule, message=message, hint=hint, path=path, severity="error")


def warning(rule: str, path: Path, message: str, hint: str | None = None) -> Problem:
    return Problem(rule=rule, message=message, hint=hint, path=path, severity="warning")


def known(*values: object) -> bool:
    """False if any value is absent, refused, or locked in a vault."""
    return None not in values and Unknown not in map(type, values)


def member(tree: Any, *names: str) -> Any:
    """The value below nested containers: None if it is absent, Unknown if a container on the way is."""
    for name in names:
        if not isinstance(tree, dict):
            return tree if isinstance(tree, Unknown) else None
        tree = tree.get(name) if type(tree) is not Incomplete else tree.get(name, _MAYBE)
    return tree


def entries(tree: Any, *names: str) -> list[Any]:
    """The entries of a list below nested containers, or none."""
    found = member(tree, *names)
    return [entry for entry in found if isinstance(entry, dict)] if isinstance(found, list) else []


def peer_path(peer: Tree) -> Path:
    return (*_PEERS, (("addr", peer.get("addr")),))


def family(address: str) -> str:
    return "IPv6" if ":" in address else "IPv4"


@lru_cache(maxsize=1024)
def _default(schema: Schema, names: tuple[str, ...]) -> Any:
    node = schema.node_at((*ENTITY, *names))
    return node.default if node else None


class Device:
    """A host's merged intent. It may be invalid: any member can be absent or Unknown."""

    def __init__(
        self,
        name: str | None,
        schema: Schema,
        tree: Tree,
        *,
        written: Tree | None = None,
        partial: bool = False,
        now: float | None = None,
    ) -> None:
        self.name = name or ""
        self.schema = schema
        self.tree = tree
        self.written = tree if written is None else written
        self.partial = partial
        self.now = time.time() if now is None else now
        self.valid = True
        self.locked_files: frozenset[str] = frozenset()
        self._running: Device | None = None
        entity = member(tree, *ENTITY)
        self.entity: Tree = entity if isinstance(entity, dict) else {}
        self.peers: list[Tree] = entries(self.entity, "peers", "peer")
        self.role: Any = self.entity.get("role")
        self.is_pcc = self.role in ("pcc", "pcc-and-pce")
        self.is_pce = self.role in ("pce", "pcc-and-pce")
        listed = self.entity.get("addr")
        listed = listed if isinstance(listed, list) else []
        self.addresses: list[str] = [address for address in listed if not isinstance(address, Unknown)]
        self.all_addresses_known = bool(listed) and len(listed) == len(self.addresses)

    @cached_property
    def all_peers_known(self) -> bool:
        listed = member(self.entity, "peers", "peer") or []
        return isinstance(listed, list) and all(known(member(peer, "addr"), member(peer, "role")) for peer in listed)

    @property
    def running(self) -> Device:
        """The same device with the values that its platform really runs."""
        return self._running or self

    def runs(self, tree: Tree) -> None:
        if tree is not self.tree:
            self._running = Device(self.name, self.schema, tree, written=self.written, now=self.now)
            self._running.locked_files = self.locked_files

    @property
    def enabled(self) -> bool:
        return bool(self.entity) and self.setting("enabled") is not False and self.setting("admin-status") is not False

    def setting(self, *names: str) -> Any:
        """A leaf below the entity, or its default."""
        value = self.entity.get(names[0])
        if value is not None and len(names) > 1:
            value = member(self.entity, *names)
        return _default(self.schema, names) if value is None and not self.partial else value

    def wrote(self, path: Path) -> bool:
        """Whether the user set this node, not the baseline or a default."""
        depth = len(_PEERS)
        if len(path) > depth and path[:depth] == _PEERS:
            return value_at(self._written_peers.get(path[: depth + 1]), path[depth + 1 :]) is not None
        return value_at(self.written, path) is not None

    @cached_property
    def _written_peers(self) -> dict[Path, Tree]:
        return {peer_path(peer): peer for peer in entries(self.written, *_PEERS)}

    def first_written(self, *paths: Path) -> Path:
        """Where to point when several leaves share the blame."""
        return next((path for path in paths if self.wrote(path)), paths[0])

    def describe(self, name: str) -> str:
        """A leaf of the entity for a message, such as "dead-timer 120 (its default)"."""
        return f"{name} {self.setting(name)}" + ("" if name in self.entity else " (its default)")


class FleetProblem(NamedTuple):
    """A problem of `device`. Its path lies in the intent of `at`, if that is another host."""

    device: Device
    problem: Problem
    at: Device | None = None
