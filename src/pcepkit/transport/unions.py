"""Values of a union that only JSON can tell apart: the IS-IS area '49' is the AS number 49 in XML and in a URL."""

from __future__ import annotations

from typing import Any

from pcepkit.documents import Path
from pcepkit.schema import Schema, SchemaNode
from pcepkit.schema.refusal import Refusal
from pcepkit.schema.values import converter, text_of

_PREFIXED = {"identityref", "instance-identifier"}


def as_text_is_read(node: SchemaNode, value: Any) -> Any:
    """`value` with each union's first member that takes its text."""
    if node.kind == "anydata":
        return value
    if node.kind in ("list", "leaf-list") and isinstance(value, list):
        return [as_text_is_read(node, entry) for entry in value]
    if isinstance(value, dict):
        return {member: as_text_is_read(node.children[member], inner) for member, inner in value.items()}
    if not _is_mixed_union(node):
        return value
    try:
        return converter(node.type, "strict-xml", node.module)(text_of(value))
    except Refusal:
        return value


def addressable_part(schema: Schema, path: Path) -> Path:
    """`path`, or the holder of the first entry on it whose keys would be read as others."""
    node = schema.root
    for index, step in enumerate(path):
        if isinstance(step, str):
            node = node.children[step]
        elif any(as_text_is_read(node.children.get(key, node), value) != value for key, value in step):
            return path[: index - 1]
    return path


def _is_mixed_union(leaf: SchemaNode) -> bool:
    if "mixed-union" not in leaf.memo:
        bases = {member.base for member in leaf.type.alternatives}
        leaf.memo["mixed-union"] = len(bases) > 1 and not bases & _PREFIXED
    return bool(leaf.memo["mixed-union"])
