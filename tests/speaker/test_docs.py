"""The examples in docs/speaker.md and docs/molecule.md, as they are written."""

import re

from pcepkit.speaker import lab as labs
from tests.collection.plays import environment, run
from tests.speaker.scenarios import molecule_test
from tests.support import REPO, free_port, require_tool


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (REPO / "docs" / page).read_text(), re.DOTALL | re.MULTILINE)


def test_the_speaker_with_curl(tmp_path):
    require_tool("curl")
    ports = f"--netconf-port 0 --pcep-port {free_port()} --restconf-port"
    script = blocks("speaker.md", "sh")[0].replace("8443", str(free_port())).replace("--restconf-port", ports)
    stop_at_exit = "trap 'kill $(jobs -p) 2>/dev/null || true' EXIT\n"
    env = environment(tmp_path, PCEPKIT_PASSWORD="", no_proxy="*")
    assert '"oper-status-up"' in run(["bash", "-ec", stop_at_exit + script], tmp_path, env).output


def test_the_lab(tmp_path):
    (tmp_path / "examples").symlink_to(REPO / "examples")
    try:
        output = run(["bash", "-ec", blocks("speaker.md", "sh")[1]], tmp_path, environment(tmp_path)).output
    finally:
        assert not labs.down(tmp_path / "lab")
    assert len(re.findall(r"^\w+ +(?:net|rest)conf .* session-up ", output, re.MULTILINE)) == 6


def test_ones_own_role(tmp_path):
    role = tmp_path / "roles" / "my_role"
    own = "# tasks/main.yml\n- pcepkit.pcep.config: {state: replaced}\n"
    for text in [*blocks("molecule.md", "yaml"), own]:
        file = role / text.partition("\n")[0].removeprefix("# ")
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text)
    assert "idempotence: Executed: Successful" in molecule_test(tmp_path, project=role)
    assert not list((tmp_path / "state" / "pcepkit" / "labs").iterdir())
