"""Data written for the drafts of ietf-pcep (2015-02-23, 2019-03-26, 2025-01-27), rewritten in RFC 9826's shape."""

from pcepkit.documents.migration.draft_names import draft_hint
from pcepkit.documents.migration.rewriting import rewrite
from pcepkit.documents.migration.section import NOTE_KINDS, Note, Section

__all__ = ["NOTE_KINDS", "Note", "Section", "draft_hint", "rewrite"]
