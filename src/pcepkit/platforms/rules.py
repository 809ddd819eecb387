"""The severity of each `platform/` rule. docs/rules.md gives the reasons."""

from __future__ import annotations

from pcepkit.documents import Path, Problem

RULES = {
    "platform/value": "error",
    "platform/limit": "error",
    "platform/role": "error",
    "platform/auth": "error",
    "platform/name": "error",
    "platform/no-equivalent": "warning",
    "platform/fixed": "warning",
    "platform/external": "warning",
    "platform/preference": "warning",
}


def problem(rule: str, path: Path, message: str, hint: str | None = None) -> Problem:
    return Problem(rule=rule, message=message, hint=hint, path=path, severity=RULES[rule])
