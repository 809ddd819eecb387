#!/usr/bin/python
# Copyright: The pcepkit contributors
# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: info
short_description: Read PCEP sessions and other state
description:
  - Reads operational state. On every platform it has the shape of C(ietf-pcep). Secrets are hidden.
extends_documentation_fragment:
  - pcepkit.pcep.common
  - pcepkit.pcep.common.device
attributes:
  check_mode:
    support: full
  diff_mode:
    support: none
options:
  gather:
    description: Which of RV(sessions), RV(state) and RV(device) to return.
    type: list
    elements: str
    choices: [sessions, state, device]
    default: [sessions, state]
  paths:
    description: The parts of the state to read, such as V(te) or V(pcep/entity/peers/peer[addr=192.0.2.3]).
    type: list
    elements: str
    default: [pcep]
version_added: 0.1.0
author: pcepkit contributors (!UNKNOWN)
"""

EXAMPLES = r"""
- name: Read the sessions
  pcepkit.pcep.info:
    gather: [sessions]
  register: pcep

- name: Show the peers that are down
  ansible.builtin.debug:
    msg: "{{ pcep.sessions | rejectattr('up') | map(attribute='peer') }}"
"""

RETURN = r"""
sessions:
  description: One row for each peer, with the leaves of its session.
  returned: when asked for
  type: list
  elements: dict
  sample:
    - {peer: 192.0.2.3, role: pce, state: session-up, up: true, keepalive-timer: 30}
state:
  description: Configuration and state, in RFC 7951 form.
  returned: when asked for
  type: dict
has_state:
  description: False on a platform whose model has no session state. RV(sessions) and RV(state) are then empty.
  returned: success
  type: bool
device:
  description: The transport, the capabilities, the rollback guarantee, and the YANG modules with their features.
  returned: when asked for
  type: dict
"""
