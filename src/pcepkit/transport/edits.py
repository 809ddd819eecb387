"""The differences between two trees, as operations that both protocols can carry."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from pcepkit.documents import Change, Path, Tree, diff, value_at
from pcepkit.schema import Schema
from pcepkit.transport.paths import lies_under, node_of, outermost, parent_of
from pcepkit.transport.unions import addressable_part


class Edits(NamedTuple):
    """No path ends at a whole list. Removals come first, so that one case of a choice goes before another is set."""

    schema: Schema
    changes: list[Change]


def edits_between(schema: Schema, before: Tree, after: Tree) -> Edits:
    changes = diff(schema, before, after, exact=True)
    holders = dict.fromkeys(outermost(_to_replace(schema, changes)))
    changes = [change for change in changes if not lies_under(change.path, holders)]
    for path in holders:
        old, new = value_at(before, path), value_at(after, path)
        changes.append(Change("delete" if new is None else "update", path, node_of(schema, path), old, new))
    return Edits(schema, sorted(changes, key=lambda change: change.operation != "delete"))


def _to_replace(schema: Schema, changes: list[Change]) -> Iterator[Path]:
    """Replacing what holds a list is the one way, on every device, to reorder it or to reach an ambiguous key."""
    for change in changes:
        if (part := addressable_part(schema, change.path)) != change.path:
            yield part
        elif change.operation == "update" and change.node.kind in ("list", "leaf-list"):
            yield parent_of(change.path)


def operation_of(change: Change) -> str:
    """As NETCONF and YANG Patch both name it."""
    if change.operation == "delete":
        return "remove"
    return "replace" if change.operation == "update" and change.node.kind != "leaf" else "merge"
