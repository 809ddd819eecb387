"""The examples in docs/deploying.md and in the plugins' documentation run."""

import ast
import shlex

import pytest
import yaml

from tests.collection.intents import play
from tests.collection.plays import run_playbook
from tests.manual import examples
from tests.speaker.harness import start_lab
from tests.support import REPO

INVENTORY = REPO / "examples" / "inventory"


@pytest.fixture
def lab(tmp_path):
    with start_lab(tmp_path, INVENTORY, configure=True) as running:
        yield running


def documented_tasks(file):
    if file.suffix == ".yml":
        return yaml.safe_load(yaml.safe_load(file.read_text())["EXAMPLES"])
    assignments = [node for node in ast.parse(file.read_text()).body if isinstance(node, ast.Assign)]
    return next(yaml.safe_load(node.value.value) for node in assignments if node.targets[0].id == "EXAMPLES")


@pytest.mark.usefixtures("other_collections")
def test_the_page(tmp_path, lab):
    (commands,) = examples("deploying.md", "sh")
    for command in commands.splitlines():
        _, _, _, playbook, *options = shlex.split(command)
        assert not run_playbook(tmp_path, playbook, [INVENTORY, lab.inventory], "--limit=pcc1", *options).changed
    plays = [each for text in examples("deploying.md", "yaml") for each in yaml.safe_load(text)]
    assert len(run_playbook(tmp_path, plays, [INVENTORY, lab.inventory]).recap) == 4


def test_the_plugins_examples(tmp_path, lab):
    """The lab and rollout modules are run by their roles."""
    modules = [
        REPO / f"plugins/modules/{name}.py" for name in ("validate", "info", "verify", "rpc", "config", "commit")
    ]
    tasks = [task for file in (*REPO.glob("plugins/*/*.yml"), *modules) for task in documented_tasks(file)]
    whole = "{{ pcep_layer_20_role | pcepkit.pcep.merge(pcep_config) }}"
    plays = [play({"set_fact": {"pcep_config": whole}}, *tasks, hosts="pcc1")]
    assert run_playbook(tmp_path, plays, [INVENTORY, lab.inventory]).recap["pcc1"]["ok"] >= len(tasks)
