"""What a caller chooses about a transaction, and what it gets back."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from pcepkit.errors import UsageError

if TYPE_CHECKING:
    from pcepkit.documents import Tree

DEFAULT_TOKEN = "pcepkit"
CONFIRMED_COMMIT = "confirmed-commit"
SNAPSHOT = "snapshot"
WEAKER_GUARANTEE = (
    "this device offers no persistent confirmed commit, so it is rolled back from a snapshot: "
    "that needs the controller to be alive and the device to be reachable after the change"
)


class Options(NamedTuple):
    """docs/transactions.md describes each option."""

    check: bool = False
    confirm_timeout: int | None = None
    token: str = DEFAULT_TOKEN
    lock: bool = True
    lock_timeout: float = 10
    validate: bool = True
    trial: bool = True
    save: bool = True
    update_secrets: str | None = None
    backup: str | None = None
    purge: Sequence[str] = ()

    def refuse_nonsense(self) -> None:
        if self.update_secrets not in (None, "always", "on_create"):
            raise UsageError(f"update_secrets is {self.update_secrets!r}: use always or on_create")
        if self.confirm_timeout is not None and not 0 < self.confirm_timeout < 2**32:
            raise UsageError(f"confirm_timeout is {self.confirm_timeout}: give a number of seconds above 0")
        if not self.token or not self.token.isprintable():
            raise UsageError("the token of a confirmed commit must be printable text")


class Outcome(NamedTuple):
    """Holds no secret. `pending` means that the device undoes the change unless it is confirmed in time."""

    changed: bool
    before: Tree
    after: Tree
    diff: str
    changes: list[dict[str, str]]
    method: str | None
    pending: bool
    guarantee: str
    warnings: list[str]
    backup: str | None
