"""Backup files: what one transaction may touch, as it was before."""

from __future__ import annotations

import json
import os
from datetime import UTC, datetime
from typing import Any, NamedTuple

from pcepkit.errors import InputError, UsageError
from pcepkit.transport.files import write_whole

FORMAT = "pcepkit-backup"
VERSION = 1


class Backup(NamedTuple):
    """`config` is an RFC 7951 tree and `scope` the paths that it stands for, or it is a platform's native text."""

    platform: str
    config: Any
    scope: list[str]


def write_backup(file: str, device: str, backup: Backup) -> str:
    taken = datetime.now(UTC).isoformat(timespec="seconds")
    content = {"format": FORMAT, "version": VERSION, "device": device, "taken": taken, **backup._asdict()}
    return write_whole(file, json.dumps(content, indent=2) + "\n", "backup", private=True)


def read_backup(file: str) -> Backup:
    try:
        with open(os.path.expanduser(file), "rb") as stream:
            content = json.load(stream)
    except OSError as error:
        raise UsageError(f"cannot read the backup {file}: {error.strerror}") from None
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f"{file} is not a whole pcepkit backup. Apply any other document with the state replaced")
    if content.get("version") != VERSION:
        raise InputError(f"the backup {file} has another format version than {VERSION}: use the pcepkit that wrote it")
    platform, config, scope = map(content.get, Backup._fields)
    if not (
        isinstance(platform, str)
        and isinstance(config, dict if platform == "ietf" else str)
        and isinstance(scope, list)
        and all(isinstance(path, str) for path in scope)
    ):
        raise InputError(f"the backup {file} is damaged: it needs a platform, a config and a scope")
    return Backup(platform, config, scope)
