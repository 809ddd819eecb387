"""A fault in a tree, before it is given a file and a line."""

from __future__ import annotations

from typing import Any, NamedTuple


class Problem(NamedTuple):
    rule: str
    message: str
    hint: str | None = None
    path: tuple[Any, ...] = ()
    severity: str = "error"
    raw_path: tuple[Any, ...] | None = None
    """The keys and indexes that lead to it in the data as written, where they are known."""
    at_key: bool = False
    """Whether the name is at fault, not the value."""
    anchor: tuple[Any, ...] | None = None
    """A better place to point at than `path`, which may be a default that nobody wrote."""
    app_tag: str | None = None
