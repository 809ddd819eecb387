"""An intent as it was written: its layers, and where each value of them stands."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from pcepkit.documents import Problem

if TYPE_CHECKING:
    from pcepkit.documents.reading import Document, InputProblem

RawPath = tuple[Any, ...]

CONFIG_VARIABLE = "pcep_config"
LAYER_PREFIX = "pcep_layer_"


def is_layer_name(name: object) -> bool:
    return isinstance(name, str) and (name == CONFIG_VARIABLE or name.startswith(LAYER_PREFIX))


def layer_order(name: str) -> tuple[bool, str]:
    return name == CONFIG_VARIABLE, name


def is_template(text: str) -> bool:
    return "{" in text and ("{{" in text or "{%" in text or "{#" in text)


class Place(NamedTuple):
    """`silenced` holds the rules that a comment turns off for this line."""

    file: str
    line: int | None = None
    column: int | None = None
    silenced: frozenset[str] = frozenset()


class Fault(NamedTuple):
    """A problem whose place is known from the start."""

    problem: Problem
    place: Place | None


def text_fault(file: str, problem: InputProblem, silenced: frozenset[str] = frozenset()) -> Fault:
    """What a reader found wrong with the text of a file."""
    return Fault(
        Problem(problem.rule, problem.message, problem.hint, severity=problem.severity),
        Place(file, problem.line, problem.column, silenced),
    )


class Layer:
    """Plain data from no file. `vaulted` holds the decrypted values in it, which no finding may show."""

    vaulted: Collection[str] = ()

    def __init__(self, raw: Any, name: str = "") -> None:
        self.raw = raw
        self.name = name

    def syntax(self, strict: bool) -> str:
        return "json" if strict else "friendly"

    def place(self, raw_path: RawPath, at_key: bool = False) -> Place | None:
        return None

    def exposes(self, raw_path: RawPath, secret: str) -> bool:
        """Whether a file holds this secret in clear text."""
        return False


class DocumentLayer(Layer):
    """A whole document, or the part of one at `prefix`."""

    def __init__(self, document: Document, raw: Any, prefix: RawPath = ()) -> None:
        super().__init__(raw, prefix[-1] if prefix else "")
        self._document = document
        self.prefix = prefix

    def syntax(self, strict: bool) -> str:
        return self._document.schema_syntax(strict)

    def place(self, raw_path: RawPath, at_key: bool = False) -> Place:
        line, column = self._document.position((*self.prefix, *raw_path), at_key)
        return Place(self._document.file, line, column, self._document.silenced(line))

    def exposes(self, raw_path: RawPath, secret: str) -> bool:
        is_file = self._document.file not in ("<stdin>", "<text>")
        return is_file and "{{" not in secret


class Intent(NamedTuple):
    """What one device is meant to run. Where `platform`, `features` or `yang_path` is unset, the settings decide."""

    host: str | None
    layers: Sequence[Layer]
    baseline: bool = False
    platform: str | None = None
    features: Any = None
    yang_path: tuple[str, ...] = ()
    partial: bool = False
    """Layers that are not at hand may supply more."""
    faults: Sequence[Fault] = ()
    """What was found wrong while it was read."""
    locked_files: frozenset[str] = frozenset()
    """Its vars files that could not be decrypted."""
    variable: Callable[..., Any] = lambda name, default=None: default
    """Any variable of the host, templated."""
    variable_place: Callable[[str], Place | None] = lambda name: None
