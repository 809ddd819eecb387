"""What the engine cannot or will not do."""

from __future__ import annotations

from pcepkit.documents import Path
from pcepkit.errors import PcepkitError


class OperationError(PcepkitError):
    """An RPC or action failed. `tag` is NETCONF's error-tag."""

    def __init__(self, message: str, tag: str = "operation-failed") -> None:
        super().__init__(message)
        self.tag = tag


class CannotHonour(PcepkitError):
    """Valid configuration that the speaker cannot run, and so refuses."""

    def __init__(self, path: Path, message: str) -> None:
        super().__init__(message)
        self.path = path


class Unavailable(PcepkitError):
    """Why there can be no session just now."""
