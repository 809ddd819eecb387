"""The differences between two trees, as operations that both protocols can carry."""

from __future__ import annotations

from typing import NamedTuple

from pcepkit.documents import Change, Tree, diff, value_at
from pcepkit.schema import Schema
from pcepkit.transport.paths import lies_under, node_of, outermost, parent_of


class Edits(NamedTuple):
    """No path ends at a whole list. Removals come first, so that one case of a choice goes before another is set."""

    schema: Schema
    changes: list[Change]


def edits_between(schema: Schema, before: Tree, after: Tree) -> Edits:
    changes = diff(schema, before, after, exact=True)
    # Replacing what holds a list is the one way to reorder it that every device has.
    reordered = (each for each in changes if each.operation == "update" and each.node.kind in ("list", "leaf-list"))
    holders = dict.fromkeys(outermost(parent_of(change.path) for change in reordered))
    changes = [change for change in changes if not lies_under(change.path, holders)]
    changes += (
        Change("update", path, node_of(schema, path), value_at(before, path), value_at(after, path)) for path in holders
    )
    return Edits(schema, sorted(changes, key=lambda change: change.operation != "delete"))


def operation_of(change: Change) -> str:
    """As NETCONF and YANG Patch both name it."""
    if change.operation == "delete":
        return "remove"
    return "replace" if change.operation == "update" and change.node.kind != "leaf" else "merge"
