"""Files and text in YAML, JSON and XML, read into plain data that remembers where it was written."""

from pcepkit.documents.reading.document import Document, InputProblem, ReadError
from pcepkit.documents.reading.files import load_text, read_file, read_text

__all__ = ["Document", "InputProblem", "ReadError", "load_text", "read_file", "read_text"]
