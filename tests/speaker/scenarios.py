"""Runs the molecule scenarios as a user does."""

from tests.collection.plays import environment, run
from tests.support import REPO, require_tool

SCENARIOS = sorted(file.parent.name for file in (REPO / "extensions" / "molecule").glob("*/molecule.yml"))


def molecule_test(folder, scenario="default", project=REPO, **variables):
    env = environment(folder, MOLECULE_EPHEMERAL_DIRECTORY=str(folder / "ephemeral"), **variables)
    output = run([require_tool("molecule"), "test", "--scenario-name", scenario], project, env).output
    assert not (folder / "ephemeral" / "lab").exists()
    return output
