"""Lint of an inventory with the fleet rules: beside `ansible-inventory --list`, and at ten times the size."""

from __future__ import annotations

import tempfile
from pathlib import Path

from benchmarks.measure import report, run_once, side_by_side
from tests.support import BIN

PCCS_PER_REGION = 98

ALL = """\
pcep_layer_10_network:
  pcep:
    entity:
      keepalive_timer: 20
      dead_timer: 80
      capabilities: {capability: [active, passive], sr_mpls: {enabled: true}}
"""
REGION = """\
pcep_layer_20_region:
  pcep:
    entity:
      role: pcc
      peers:
        peer:
          - {{addr: 10.{region}.0.1, role: pce, delegation_pref: 7}}
          - {{addr: 10.{region}.0.2, role: pce, delegation_pref: 3}}
"""
PCES = "pcep_layer_20_role: {pcep: {entity: {role: pce}}}\n"
OWN = """\
ansible_host: {address}
pcep_config:
  pcep:
    entity:
      addr: {address}
      description: {name}
"""
TEMPLATED = """\
pcep_config:
  pcep:
    entity:
      addr: "{{ ansible_host }}"
      description: "{{ inventory_hostname }}"
"""


def inventory(folder: Path, hosts: int, templated: bool) -> Path:
    """Regions of 100 hosts, in which each PCC has both PCEs. Every host has three layers and a vars file."""
    files = {"group_vars/all.yml": ALL + (TEMPLATED if templated else ""), "group_vars/pces.yml": PCES}
    lines = []
    for region in range(hosts // (PCCS_PER_REGION + 2)):
        pces = {f"pce{region}-{number}": f"10.{region}.0.{number}" for number in (1, 2)}
        pccs = {f"pe{region}-{number}": f"10.{region}.1.{number}" for number in range(1, PCCS_PER_REGION + 1)}
        lines += ["[pces]", *pces, f"[region{region}]", *pccs]
        files[f"group_vars/region{region}.yml"] = REGION.format(region=region)
        for name, address in (pces | pccs).items():
            own = f"ansible_host: {address}\n" if templated else OWN.format(address=address, name=name)
            files[f"host_vars/{name}.yml"] = own
    for name, text in (files | {"hosts.ini": "\n".join(lines)}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def measure(scratch: Path, templated: bool) -> None:
    style = ", with templates" if templated else ""
    small, large = (inventory(scratch / f"{hosts}-{templated}", hosts, templated) for hosts in (1000, 10_000))
    lint = [BIN / "pcepkit", "lint", "-i"]
    run_once([*lint, small], cwd=scratch)
    ours, theirs = side_by_side([*lint, small], [BIN / "ansible-inventory", "--list", "-i", small], cwd=scratch)
    work = f"lint 1,000 hosts{style} / ansible-inventory"
    report(work, ours.seconds / theirs.seconds, f"{ours} | {theirs}", at_most=1.5)
    few, many = side_by_side([*lint, small], [*lint, large], runs=3, cwd=scratch)
    report(f"lint 10,000 hosts{style} / 1,000", many.seconds / few.seconds, f"{many} | {few}", at_most=12)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        measure(Path(temporary), templated=False)
        measure(Path(temporary), templated=True)
