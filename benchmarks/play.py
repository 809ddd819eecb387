"""A play that changes nothing on 20 hosts, beside ansible.netcommon.netconf_config on the same speakers."""

from __future__ import annotations

import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import report, side_by_side
from pcepkit import api

HOSTS = 20
BIN = Path(sys.executable).parent
PCE = "192.0.2.100"
TASKS = {
    "config": {"pcepkit.pcep.config": {"state": "merged"}},
    "netconf_config": {
        "ansible.netcommon.netconf_config": {"content": "{{ payload }}"},
        "vars": {"ansible_connection": "ansible.netcommon.netconf", "ansible_network_os": "ansible.netcommon.default"},
    },
    "debug": {"ansible.builtin.debug": {"msg": "nothing"}},
}


def intents() -> dict[str, dict[str, object]]:
    entities = {"pce": {"addr": PCE, "role": "pce"}}
    for number in range(1, HOSTS):
        peers = {"peer": [{"addr": PCE, "role": "pce"}]}
        entities[f"pcc{number}"] = {"addr": f"192.0.2.{number}", "role": "pcc", "peers": peers}
    return {name: {"pcep": {"entity": entity}} for name, entity in entities.items()}


def measure(folder: Path) -> None:
    linter = api.make_linter(api.Settings(baseline=True))
    checked = {name: linter.check_raw(intent) for name, intent in intents().items()}
    inventory = folder / "inventory.json"
    inventory.write_text(
        json.dumps({"all": {"hosts": {name: {"pcep_config": raw} for name, raw in intents().items()}}})
    )
    lab = api.start_lab(folder / "lab", api.load_inventory(inventory), linter, configure=True)
    # Both reach the speakers by Ansible's ordinary variables. The peer is given its payload ready-made.
    hosts = {
        name: {
            "pcep_config": raw,
            "payload": f'<config xmlns="urn:ietf:params:xml:ns:netconf:base:1.0">'
            f"{api.render(checked[name].schema, checked[name].require())}</config>",
            **{f"ansible_{field}": lab.hosts[name][field] for field in ("host", "port", "user", "password")},
        }
        for name, raw in intents().items()
    }
    inventory.write_text(json.dumps({"all": {"hosts": hosts}}))
    (folder / "ansible.cfg").write_text("[defaults]\nhost_key_checking = false\n")
    env = {"ANSIBLE_CONFIG": str(folder / "ansible.cfg"), "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    commands = []
    for name, task in TASKS.items():
        (folder / f"{name}.yml").write_text(json.dumps([{"hosts": "all", "gather_facts": False, "tasks": [task]}]))
        commands.append([BIN / "ansible-playbook", "-i", inventory, folder / f"{name}.yml"])
        output = subprocess.run(
            commands[-1], env=os.environ | env, stdin=subprocess.DEVNULL, capture_output=True
        ).stdout
        if len(re.findall(rb"ok=1 +changed=0", output)) != HOSTS:
            raise SystemExit(f"{name} did not leave every host unchanged:\n{output.decode()[-3000:]}")
    ours, peer, idle = (cost.seconds for cost in side_by_side(*commands, runs=3, env=env))
    detail = f"config {ours:.2f} s, netconf_config {peer:.2f} s, debug {idle:.2f} s"
    report(f"No-change play on {HOSTS} hosts: netconf_config / config", peer / ours, detail, at_least=4)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        try:
            measure(Path(scratch))
        finally:
            api.stop_lab(Path(scratch) / "lab")
