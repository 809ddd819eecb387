"""Many small jobs on every core. A forked worker starts with the schema loaded, and needs no import of its own."""

from __future__ import annotations

import marshal
import os
from collections.abc import Callable, Sequence
from typing import BinaryIO, TypeVar

from pcepkit.cli import progress

Item = TypeVar("Item")
Result = TypeVar("Result")

_LEAST_PER_WORKER = 100
_MOST_WORKERS = 8


def map_on_cores(work: Callable[[Item], Result], items: Sequence[Item], description: str) -> list[Result]:
    """In order. `work` must have no side effect, and return only built-in types."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else 1
    count = max(1, min(cores, _MOST_WORKERS, len(items) // _LEAST_PER_WORKER))
    shares = [items[len(items) * index // count : len(items) * (index + 1) // count] for index in range(count)]
    workers = [_start(work, share) for share in shares[1:]]
    results = [work(item) for item in progress.track(shares[0], description)]
    for share, worker in zip(shares[1:], workers, strict=True):
        reply = _reply_of(*worker) if worker else b""
        # Whatever stopped a worker is met again here, where it can be reported.
        results += marshal.loads(reply) if reply else map(work, share)
    return results


def _start(work: Callable[[Item], Result], items: Sequence[Item]) -> tuple[int, BinaryIO] | None:
    reading, writing = os.pipe()
    with open(writing, "wb") as pipe:
        try:
            process = os.fork()
        except OSError:
            os.close(reading)
            return None
        if process:
            return process, open(reading, "rb")
        try:
            os.close(reading)
            pipe.write(marshal.dumps([work(item) for item in items]))
            pipe.flush()
            os._exit(0)
        finally:
            os._exit(1)


def _reply_of(process: int, pipe: BinaryIO) -> bytes:
    with pipe:
        reply = pipe.read()
    return reply if os.waitpid(process, 0)[1] == 0 else b""
