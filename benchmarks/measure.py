"""Whole processes measured side by side, and the table that every benchmark prints."""

from __future__ import annotations

import compileall
import os
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from statistics import median
from typing import NamedTuple

import pcepkit

Command = Sequence[str | os.PathLike[str]]


class Cost(NamedTuple):
    seconds: float
    mebibytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.3f} s, {self.mebibytes:.0f} MiB"


def run_once(command: Command, env: Mapping[str, str] | None = None, cwd: str | os.PathLike[str] | None = None) -> Cost:
    """Wall time and peak memory. A command that fails has measured nothing, and stops the benchmark."""
    with tempfile.TemporaryFile() as output, tempfile.NamedTemporaryFile() as usage:
        # A child's peak starts at the size of the process that forked it, so a small one stands between.
        measured = ["/usr/bin/time", "--format=%M", f"--output={usage.name}", *command]
        started = time.perf_counter()
        done = subprocess.run(
            measured, stdin=subprocess.DEVNULL, stdout=output, stderr=output, cwd=cwd, env={**os.environ, **(env or {})}
        )
        seconds = time.perf_counter() - started
        if done.returncode:
            output.seek(0)
            raise SystemExit(f"{command[0]} failed with status {done.returncode}:\n{output.read(4000).decode()}")
        return Cost(seconds, int(usage.read()) / 1024)


def side_by_side(
    *commands: Command, runs: int = 5, env: Mapping[str, str] | None = None, cwd: str | os.PathLike[str] | None = None
) -> list[Cost]:
    """The median of each command. They take turns, so that a drift in the machine's speed hits all alike."""
    # As pip does for a wheel. An editable install may be barred from keeping its bytecode.
    compileall.compile_dir(os.path.dirname(pcepkit.__file__), quiet=1)
    rounds = [[run_once(command, env, cwd) for command in commands] for _ in range(runs)]
    return [Cost(*map(median, zip(*costs, strict=True))) for costs in zip(*rounds, strict=True)]


def report(
    work: str, ratio: float, detail: str, *, at_most: float | None = None, at_least: float | None = None
) -> None:
    goal = ""
    if at_most is not None:
        goal = f"{'ok' if ratio <= at_most else 'MISSED'}, at most {at_most:g}"
    elif at_least is not None:
        goal = f"{'ok' if ratio >= at_least else 'MISSED'}, at least {at_least:g}"
    print(f"{work:<58} {ratio:6.2f}x  {goal:<20} {detail}", flush=True)
