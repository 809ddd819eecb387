"""What can go wrong between the controller and a device."""

from __future__ import annotations

from pcepkit.errors import PcepkitError

DEVICE_STATES = {
    "unchanged": "The device holds its old configuration.",
    "changed": "The device holds the whole new configuration. Run again to finish and check it.",
    "reverting": "The commit was not confirmed, so the device goes back to its old configuration by itself.",
    "mixed": "The device holds neither the old nor the new configuration. Run again, or restore a backup.",
    "unknown": "The device could not be asked whether it took the change. Run again once it answers.",
}


class TransportError(PcepkitError):
    """Says what happened and what to do; after a transaction, also what the device holds (a key of DEVICE_STATES)."""

    def __init__(self, message: str, *, hint: str | None = None) -> None:
        super().__init__(message)
        self.hint = hint
        self.device_state: str | None = None

    def __str__(self) -> str:
        parts = (super().__str__().rstrip(".") + ".", DEVICE_STATES.get(self.device_state or ""), self.hint)
        return " ".join(part for part in parts if part)


class UnreachableError(TransportError):
    """No session: the host does not answer, is not the one expected, or refuses the login."""


class SessionError(TransportError):
    """The session dropped, timed out or carried nonsense, so the fate of the last request is unknown."""


class RefusedError(TransportError):
    """The device answered with an error. `holder` is the session that it names as holding a lock."""

    def __init__(
        self, message: str, *, tag: str | None = None, holder: str | None = None, hint: str | None = None
    ) -> None:
        super().__init__(message, hint=hint)
        self.tag = tag
        self.holder = holder


class BusyError(TransportError):
    """Someone else holds a lock, has uncommitted edits, awaits a confirmation or has just written."""


class ConflictError(BusyError):
    """The configuration changed between reading and writing, so nothing was written."""


class ReadBackError(TransportError):
    """The device accepted an edit and does not hold it."""


class NothingPendingError(TransportError):
    """There is no commit to confirm."""
