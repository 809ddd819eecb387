"""The manual's pages on platforms are true."""

import re
import shlex

import pytest

from pcepkit.errors import InputError
from pcepkit.platforms import matrix
from tests.platforms.intents import PCEP, VENDOR, A, entity_of, md5, pcc, peer
from tests.support import REPO, run_cli

PAGE = (REPO / "docs/platforms.md").read_text()
FILES = dict(re.findall(r"```\w+\n# (\S+)\n(.*?)```", PAGE, re.S))


def test_the_support_matrix_is_what_the_tables_say():
    advice = "run: python -m pcepkit.platforms.matrix > docs/support-matrix.md"
    assert (REPO / "docs/support-matrix.md").read_text() == matrix.page(), advice


def test_every_vendor_setting_is_listed(schema):
    holders = [schema.node_at((PCEP, "entity", *below)) for below in ((), ("peers", "peer"))]
    leaves = [node.name for holder in holders for node in holder.children.values() if node.member.startswith(VENDOR)]
    assert leaves
    assert [name for name in leaves if f"`{name.replace('-', '_')}`" not in PAGE] == []


def test_the_examples_print_what_they_show(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    sessions = re.findall(r"```console\n\$ pcepkit (.*?)\n(.*?)```", PAGE, re.S)
    assert len(sessions) == 2
    for command, shown in sessions:
        assert run_cli(*shlex.split(command), cwd=tmp_path).stdout == shown
    imported = run_cli("parse", "frr.conf", "--platform", "frr", cwd=tmp_path)
    assert f"```text\n{imported.stderr}```" in PAGE
    (tmp_path / "pe1.yml").write_text(imported.stdout)
    assert run_cli("lint", "pe1.yml", "--baseline", "--platform", "frr", cwd=tmp_path).returncode == 0


def test_a_new_platform_is_one_file(schema):
    module = {}
    exec(FILES["acme.py"], module)
    acme, intent = module["PLATFORM"], pcc(peer(A, 5))
    held = acme.target(schema, "replaced", {}, intent, True)
    assert "<hello>30</hello>" in acme.dump(held) == acme.render(schema, intent)
    assert entity_of(acme.intent(schema, held).intent)["peers"] == entity_of(intent)["peers"]
    for refused in (pcc(A, keepalive_timer=61), pcc(A, auth=md5("k"))):
        with pytest.raises(InputError):
            acme.render(schema, refused)
