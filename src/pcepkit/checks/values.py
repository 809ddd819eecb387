"""Intents that are given as values, such as a task's options: plain data, or text in YAML, JSON or XML."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from pcepkit.checks.intent import DocumentLayer, Intent, Layer, text_fault
from pcepkit.checks.linter import Linter
from pcepkit.checks.results import Checked
from pcepkit.checks.sources import document_intent
from pcepkit.documents import Tree, diff, format_path, merge, redact, with_baseline
from pcepkit.documents.reading import Document, ReadError, read_text
from pcepkit.errors import InputError

if TYPE_CHECKING:
    from pcepkit.checks.migration import Migration
    from pcepkit.schema import Schema


def check(linter: Linter, value: Any) -> Checked:
    """Every check on a whole intent. Text that cannot be read is a finding too."""
    if not isinstance(value, str):
        return linter.check_raw(value)
    try:
        return linter.check_document(_document(value))
    except ReadError as error:
        return linter.check_host(Intent(None, (), partial=True, faults=[text_fault(error.file, error.problem)]))


def normalized(linter: Linter, value: Any, *, baseline: bool = False) -> tuple[Schema, Tree]:
    """A part of an intent. Only what no other part could mend is refused."""
    if isinstance(value, str):
        document = _document(value)
        intent = document_intent(document, [DocumentLayer(document, document.raw)], baseline=False)
    else:
        intent = Intent(None, [Layer(value)])
    unfiltered = Linter(linter.settings._replace(select=(), ignore=()))
    checked = unfiltered.merged(intent._replace(partial=True))
    if not checked.ok:
        checked.require()
    return checked.schema, with_baseline(checked.schema, checked.tree) if baseline else checked.tree


def merge_intents(linter: Linter, values: Iterable[Any]) -> Tree:
    schema, trees = _together(linter, values)
    return merge(schema, *trees)


def diff_intents(linter: Linter, before: Any, after: Any) -> list[dict[str, Any]]:
    """With secrets hidden."""
    schema, (old, new) = _together(linter, (before, after))
    return [
        {
            "operation": change.operation,
            "path": format_path(change.path),
            "before": None if change.before is None else redact(schema, change.before, change.node),
            "after": None if change.after is None else redact(schema, change.after, change.node),
        }
        for change in diff(schema, old, new)
    ]


def migrate_intent(linter: Linter, value: Any) -> Migration:
    from pcepkit.checks.migration import migrate

    document = _document(value) if isinstance(value, str) else None
    raw, syntax = (document.raw, document.schema_syntax()) if document else (value, "friendly")
    migration = migrate(raw, linter.catalog(), syntax)
    if not migration.ok:
        errors = (note.message for note in migration.notes if note.kind == "error")
        raise InputError(f"the document cannot be migrated: {'; '.join(errors)}")
    return migration


def _together(linter: Linter, values: Iterable[Any]) -> tuple[Schema, list[Tree]]:
    trees = [normalized(linter, value)[1] for value in values]
    return linter.catalog().schema_for(name for tree in trees for name in tree), trees


def _document(text: str) -> Document:
    documents = read_text(text)
    if len(documents) != 1:
        raise InputError(f"the text holds {len(documents)} documents, and one is needed")
    return documents[0]
