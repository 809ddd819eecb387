"""Rules across the TE, RSVP and LDP models."""

from collections.abc import Callable, Iterable

from pcepkit.checks.fleet import Fleet
from pcepkit.checks.model import Device, FleetProblem
from pcepkit.documents import Problem

DEVICE_RULES: tuple[Callable[[Device], Iterable[Problem]], ...] = ()
FLEET_RULES: tuple[Callable[[Fleet], Iterable[FleetProblem]], ...] = ()
