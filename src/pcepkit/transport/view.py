"""The part of a device's configuration that one transaction is about, and what that part should become."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from pcepkit.documents import Tree
from pcepkit.transport.backup import Backup

# The configuration in the device's own shape. Immutable, and comparable with ==.
Held = TypeVar("Held")
# A caller's own checks of the configuration before and after, secrets included. It refuses by raising InputError.
Inspect = Callable[[Tree, Tree], None]


class View(ABC, Generic[Held]):
    def __init__(self) -> None:
        self.warnings: list[str] = []

    @abstractmethod
    def read(self, source: str = "running") -> Held: ...

    def is_same_around(self, source: str, other: str) -> bool:
        """Compare two datastores, in this view and in whatever else nearby can be understood."""
        return self.is_same(self.read(source), self.read(other))

    @abstractmethod
    def plan(self, current: Held) -> Held:
        """What the device should hold: `current` itself if it needs no write. Raises InputError if that is invalid."""

    @abstractmethod
    def edit(self, before: Held, after: Held) -> Any:
        """What the device's editor must send."""

    @abstractmethod
    def is_same(self, one: Held, other: Held) -> bool:
        """Equal in meaning, though perhaps not in form."""

    @abstractmethod
    def mismatches(self, wanted: Held, found: Held, before: Held) -> list[str]:
        """The paths at which a write did not take."""

    def is_between(self, before: Held, found: Held, after: Held) -> bool:
        """Whether a part of our own edit accounts for `found`."""
        return True

    def rewound(self, current: Held, earlier: Held) -> Held:
        """`current`, with all that this transaction may touch as it was in `earlier`."""
        return earlier

    @abstractmethod
    def describe(self, before: Held, after: Held) -> tuple[str, list[dict[str, str]]]:
        """The differences as text, and as operations with their paths. Neither holds a secret."""

    @abstractmethod
    def shown(self, held: Held) -> Tree:
        """In the standard's shape, with secrets hidden."""

    @abstractmethod
    def backup(self, held: Held) -> Backup: ...
