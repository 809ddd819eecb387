"""What a file holds: whole intents, layers among Ansible's variables, or nothing that is ours."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from pcepkit.checks.intent import DocumentLayer, Fault, Intent, Layer, Place, is_layer_name, text_fault
from pcepkit.checks.vars_files import in_vars_folder, layers_in, misnamed_variable
from pcepkit.documents import Problem
from pcepkit.documents.reading import Document, ReadError, read_file
from pcepkit.errors import UsageError
from pcepkit.schema.names import fold, local_name

if TYPE_CHECKING:
    from pcepkit.schema import Catalog

_USUAL_TOPS = ("ietf-pcep:pcep", "pcep")
# In text that cannot be parsed: a name that only an intent has. UTF-16 has a NUL after each letter.
_SIGNS_OF_AN_INTENT = rb"(?i)pcep_(config|layer_)|ietf-pcep|^\W*pcep\W*:"
_BYTES_SEARCHED = 2**20


def file_intents(path: str | os.PathLike[str], baseline: bool, catalog: Catalog, skip_unrelated: bool) -> list[Intent]:
    """With `skip_unrelated`, as for a hook that is given every file, one that shows no sign of an intent has none."""
    name = os.fspath(path)
    holds_variables = in_vars_folder(name)
    try:
        documents = read_file(path, "yaml" if holds_variables and not name.endswith(".xml") else None)
    except ReadError as error:
        if skip_unrelated and not _mentions_an_intent(name):
            return []
        return [_only(text_fault(error.file, error.problem))]
    except UsageError:
        if os.path.isdir(name):
            raise UsageError(f"{name} is a folder: name the files in it, or give it as an inventory with -i") from None
        raise
    if not documents and not holds_variables and not skip_unrelated:
        problem = Problem("input/empty", "the file holds no configuration", severity="warning")
        return [_only(Fault(problem, Place("<stdin>" if name == "-" else name, 1, 1)))]
    intents: list[Intent] = []
    for document in documents:
        is_plain = not holds_variables and _is_intent(document.raw)
        layers = [] if is_plain else layers_in(document)
        if layers or (holds_variables and document.syntax != "xml"):
            intents += _layer_intents(document, layers)
        elif is_plain or not skip_unrelated or _is_related(document, catalog):
            intents.append(document_intent(document, [DocumentLayer(document, document.raw)], baseline))
    return intents


def document_intent(document: Document, layers: Sequence[Layer], baseline: bool) -> Intent:
    faults = [text_fault(document.file, each, document.silenced(each.line)) for each in document.problems]
    return Intent(None, layers, baseline, faults=faults)


def _layer_intents(document: Document, layers: list[DocumentLayer]) -> Iterator[Intent]:
    """Each layer is checked alone: which others lie under and over it depends on the host."""
    faults = [
        text_fault(document.file, each, document.silenced(each.line))
        for each in document.problems
        if any(map(is_layer_name, each.raw_path))
    ]
    for name, value in document.raw.items() if isinstance(document.raw, dict) and not layers else ():
        if problem := misnamed_variable(name, value):
            faults.append(Fault(problem, DocumentLayer(document, document.raw).place((name,), at_key=True)))
    if faults:
        yield _only(*faults)
    yield from (Intent(None, [layer], partial=True) for layer in layers if layer.raw is not None)


def _only(*faults: Fault) -> Intent:
    return Intent(None, (), partial=True, faults=faults)


def _is_intent(raw: Any) -> bool:
    return isinstance(raw, dict) and any(top in raw for top in _USUAL_TOPS) and not any(map(is_layer_name, raw))


def _is_related(document: Document, catalog: Catalog) -> bool:
    """Other tools' files also start with `interfaces` or `routing`, so those count only with their module's name."""
    for name in map(str, document.raw) if isinstance(document.raw, dict) else ():
        local = fold(local_name(name))
        if local == "pcep" or (local in catalog.top_names and ("ietf-" in name or local in ("te", "key-chains"))):
            return True
        if isinstance(document.raw.get(name), dict) and "entity" in document.raw[name] and local[:1] == "p":
            return sorted(local) == sorted("pcep") or local in "pcep" or "pcep" in local
    return False


def _mentions_an_intent(file: str) -> bool:
    with open(file, "rb") as stream:
        return re.search(_SIGNS_OF_AN_INTENT, stream.read(_BYTES_SEARCHED).replace(b"\0", b""), re.M) is not None
