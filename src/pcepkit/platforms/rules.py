"""The `platform/` rules."""

from __future__ import annotations

from pcepkit.documents import Path, Problem

RULES = {
    "platform/value": ("error", "The platform has the setting, but cannot hold this value."),
    "platform/limit": ("error", "The platform cannot hold so many peers or addresses."),
    "platform/role": ("error", "The platform cannot play this role."),
    "platform/auth": ("error", "The platform cannot do this authentication, and would run without it."),
    "platform/name": ("error", "Two peers would get the same name on the router."),
    "platform/no-equivalent": ("warning", "The platform has no such setting, so the value has no effect."),
    "platform/fixed": ("warning", "The platform always runs another value."),
    "platform/external": ("warning", "Keys or certificates must already be on the router: only their name is sent."),
    "platform/preference": ("warning", "The platform's model does not say which preference wins."),
}


def problem(rule: str, path: Path, message: str, hint: str | None = None) -> Problem:
    return Problem(rule=rule, message=message, hint=hint, path=path, severity=RULES[rule][0])
