"""Small documents, and a module of the kind that a user would bring."""

from pcepkit.checks.schema import validate
from pcepkit.documents import normalize
from pcepkit.schema import Catalog

ENTITY = ("ietf-pcep:pcep", "entity")
SECRET = "correct-horse-battery"


def pcep(**entity):
    return {"pcep": {"entity": {"addr": "192.0.2.1", "role": "pcc", **entity}}}


def peers(*entries):
    return {"peer": [{"role": "pce", **entry} for entry in entries]}


def tree_of(schema, raw):
    tree, problems, _ = normalize(schema, raw)
    assert problems == []
    return tree


def valid(schema, raw):
    tree, problems, _ = validate(schema, raw, baseline=True)
    assert problems == []
    return tree


def rules(schema, raw, syntax="friendly"):
    return [problem.rule for problem in validate(schema, raw, syntax, baseline=True).problems]


def own_module(folder, body):
    """Writes the module `lab`, and returns its schema."""
    (folder / "lab.yang").write_text(f'module lab {{ yang-version 1.1; namespace "urn:lab"; prefix l; {body} }}')
    return Catalog(folder).schema(["lab"])
