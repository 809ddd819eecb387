"""Writes a file whole or not at all."""

from __future__ import annotations

import os
from contextlib import suppress

from pcepkit.errors import UsageError


def write_whole(file: str | os.PathLike[str], text: str, what: str, private: bool = False) -> str:
    """Returns the absolute path. A link at that path is replaced, not followed."""
    path = os.path.abspath(os.path.expanduser(file))
    folder = os.path.dirname(path)
    partial = os.path.join(folder, f".{os.urandom(8).hex()}.partial")
    try:
        os.makedirs(folder, exist_ok=True)
        with open(os.open(partial, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600 if private else 0o666), "wb") as stream:
            stream.write(text.encode())
            if private:
                # A backup must be on disk before the device is written.
                stream.flush()
                os.fsync(stream.fileno())
        os.replace(partial, path)
    except OSError as error:
        with suppress(OSError):
            os.unlink(partial)
        raise UsageError(f"cannot write the {what} {os.fspath(file)}: {error.strerror}") from None
    return path
