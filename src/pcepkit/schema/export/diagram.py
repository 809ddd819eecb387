"""Tree diagrams in the notation of RFC 8340."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pcepkit.schema.model import OPERATIONS, Case, Choice, SchemaNode

_OPERATION_FLAGS = {"rpc": "-x", "action": "-x", "notification": "-n"}
_PARAMETER_FLAGS = {"input": "-w", "output": "ro", "notification": "ro"}


class _Row(NamedTuple):
    label: str
    type: str
    below: list[_Row]


def tree_diagram(nodes: Iterable[SchemaNode]) -> str:
    """These nodes and everything under them, by module."""
    modules: dict[str, list[_Row]] = {}
    for node in nodes:
        modules.setdefault(node.module, []).append(_row(node, node.name, None))
    return "\n".join(f"module: {module}\n" + "".join(_lines(rows, "  ")) for module, rows in modules.items())


def _row(node: SchemaNode, name: str, inherited: str | None) -> _Row:
    inherited = _PARAMETER_FLAGS.get(node.kind, inherited)
    flags = _OPERATION_FLAGS.get(node.kind) or inherited or ("rw" if node.config else "ro")
    if node.kind in ("list", "leaf-list"):
        name += f"* [{' '.join(node.keys)}]" if node.keys else "*"
    elif node.presence:
        name += "!"
    elif node.kind in ("leaf", "anydata", "anyxml") and not (node.mandatory or node.is_key):
        name += "?"
    members = [*node.children.values(), *node.operations.values()]
    if node.kind in OPERATIONS:
        members = [member for member in members if member.kind not in ("input", "output") or member.children]
    return _Row(f"{flags} {name}", _type_of(node), _rows(members, 0, inherited))


def _rows(nodes: list[SchemaNode], depth: int, inherited: str | None) -> list[_Row]:
    """`depth` counts the choices that have been entered."""
    choices: dict[Choice, dict[Case, list[SchemaNode]]] = {}
    order: list[SchemaNode | Choice] = []
    for node in nodes:
        if len(node.cases) == depth:
            order.append(node)
            continue
        choice, case = node.cases[depth]
        if choice not in choices:
            order.append(choice)
        choices.setdefault(choice, {}).setdefault(case, []).append(node)
    return [
        _choice_row(each, choices[each], depth, inherited)
        if isinstance(each, Choice)
        else _row(each, each.member, inherited)
        for each in order
    ]


def _choice_row(choice: Choice, cases: dict[Case, list[SchemaNode]], depth: int, inherited: str | None) -> _Row:
    flags = inherited or ("rw" if choice.config else "ro")
    below = [_Row(f":({case.name})", "", _rows(nodes, depth + 1, inherited)) for case, nodes in cases.items()]
    return _Row(f"{flags} ({choice.name}){'' if choice.mandatory else '?'}", "", below)


def _type_of(node: SchemaNode) -> str:
    if node.kind in ("leaf", "leaf-list"):
        return f"-> {node.type.leafref.text}" if node.type.leafref else node.type.name
    return f"<{node.kind}>" if node.kind in ("anydata", "anyxml") else ""


def _lines(rows: list[_Row], indent: str) -> Iterator[str]:
    width = max((len(row.label) for row in rows if row.type), default=0)
    for row in rows:
        yield f"{indent}+--{row.label:{width}}   {row.type}".rstrip() + "\n"
        yield from _lines(row.below, indent + ("   " if row is rows[-1] else "|  "))
