"""The schema in forms for other readers: JSON Schema for editors, a tree diagram for people."""

from pcepkit.schema.export.diagram import tree_diagram
from pcepkit.schema.export.json_schema import json_schema

__all__ = ["json_schema", "tree_diagram"]
