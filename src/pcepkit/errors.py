"""The root of pcepkit's exceptions. Their messages are written for users and hold no secret."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any


class PcepkitError(Exception):
    """A failure that is reported as a message, never as a traceback."""


class InputError(PcepkitError):
    """A document is wrong. `findings` holds each fault, where there is a list of them."""

    def __init__(self, message: str, findings: Sequence[Any] = ()) -> None:
        super().__init__(message)
        self.findings = tuple(findings)


class UsageError(PcepkitError):
    """The tool cannot run as it was asked to."""


class SchemaError(PcepkitError):
    """A YANG module is missing or cannot be compiled."""
