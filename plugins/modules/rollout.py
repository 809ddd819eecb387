#!/usr/bin/python
# Copyright: The pcepkit contributors
# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: rollout
short_description: Make the fleet-wide decisions of the deploy role
description:
  - A part of the role P(pcepkit.pcep.deploy#role), and of no use outside it. It runs once for each batch, reads the
    results that the role has registered, and contacts no device.
extends_documentation_fragment:
  - pcepkit.pcep.common
attributes:
  check_mode:
    support: full
  diff_mode:
    support: none
options:
  step:
    description:
      - V(plan) refuses to start unless every host is ready, and works out which sessions must be up afterwards.
      - V(applied) says which hosts to verify, and V(verified) whether the batch is confirmed or rolled back.
      - V(report) says what each host holds in the end, and fails unless all have confirmed.
    type: str
    choices: [plan, applied, verified, report]
    required: true
  confirm_timeout:
    description: The seconds after which devices undo a pending commit.
    type: int
    default: 600
  allow_snapshot:
    description: Accept devices that can only be rolled back from a snapshot.
    type: bool
    default: true
  await_outside:
    description: Wait also for new sessions with listed peers that are outside this run.
    type: bool
    default: true
  optional_peers:
    description: The addresses of peers whose sessions may be down afterwards.
    type: list
    elements: str
    default: []
  snapshot_dir:
    description: Where snapshots are kept while the rollout runs. The default is C($XDG_STATE_HOME/pcepkit/rollouts).
    type: path
version_added: 0.1.0
author: pcepkit contributors (!UNKNOWN)
"""

EXAMPLES = r"""
- name: Plan the rollout
  pcepkit.pcep.rollout:
    step: plan
  run_once: true
"""

RETURN = r"""
hosts:
  description: For each host, the peers that must be up and its snapshot file. After V(report), its outcome.
  returned: when O(step) is V(plan) or V(report)
  type: dict
reasons:
  description: Why the batch is rolled back. Empty if it is confirmed.
  returned: when O(step=verified)
  type: list
  elements: str
"""
