"""One step of a location path."""

from __future__ import annotations

from collections.abc import Iterator

from pcepkit.documents.xpath.cursor import Cursor, Undecidable


def step_from(cursor: Cursor, axis: str, module: str | None, name: str | None) -> list[Cursor]:
    """The nodes on `axis` with this name, or with any name if it is None."""
    if axis == "child" and name is not None:
        children = cursor.node.children
        child = children.get(name if module == cursor.node.module else f"{module}:{name}")
        return cursor.children(child) if child else []
    return [
        each for each in _along(cursor, axis) if name is None or (each.node.module, each.node.name) == (module, name)
    ]


def _along(cursor: Cursor, axis: str) -> Iterator[Cursor]:
    if axis.endswith("self"):
        yield cursor
    if axis.startswith(("child", "descendant")):
        for node in cursor.node.children.values():
            for child in cursor.children(node):
                yield from [child] if axis == "child" else _along(child, "descendant-or-self")
    elif cursor.parent is None:
        if axis != "self" and cursor.node.kind != "root":  # an RPC's input, seen without the datastore
            raise Undecidable
    elif axis == "parent":
        yield cursor.parent
    elif axis.startswith("ancestor"):
        yield from _along(cursor.parent, "ancestor-or-self")
    elif axis == "following-sibling":
        yield from cursor.parent.children(cursor.node)[cursor.position + 1 :]
    elif axis == "preceding-sibling":
        yield from reversed(cursor.parent.children(cursor.node)[: cursor.position])
