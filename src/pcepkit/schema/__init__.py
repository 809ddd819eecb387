"""YANG modules, compiled once into a plain structure and cached on disk."""

from pcepkit.schema.catalog import Catalog
from pcepkit.schema.features import parse_features
from pcepkit.schema.leaf_type import LeafType
from pcepkit.schema.model import Case, Choice, Module, Schema, SchemaNode

__all__ = ["Case", "Catalog", "Choice", "LeafType", "Module", "Schema", "SchemaNode", "parse_features"]
