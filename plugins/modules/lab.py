#!/usr/bin/python
# Copyright: The pcepkit contributors
# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: lab
short_description: Start or stop one reference speaker for each host
description:
  - Does what C(pcepkit lab up) and C(pcepkit lab down) do. The speakers run on the controller's loopback.
  - The role P(pcepkit.pcep.lab#role) calls it, and points each host at its speaker.
extends_documentation_fragment:
  - pcepkit.pcep.common
attributes:
  check_mode:
    support: none
  diff_mode:
    support: none
options:
  state:
    description: Whether the lab runs.
    type: str
    choices: [started, stopped]
    default: started
  directory:
    description: The lab's state folder. The default is the one that C(pcepkit lab) uses for this inventory.
    type: path
  configure:
    description: Start each speaker with its host's intent, instead of empty.
    type: bool
    default: false
version_added: 0.1.0
author: pcepkit contributors (!UNKNOWN)
"""

EXAMPLES = r"""
- name: Start the lab
  pcepkit.pcep.lab:
  run_once: true
  register: lab

- name: Reach this host's speaker from now on
  ansible.builtin.set_fact:
    pcep_lab: "{{ lab.hosts[inventory_hostname] }}"
"""

RETURN = r"""
hosts:
  description: The value of C(pcep_lab) for each host of the play, and each other host that has an intent.
  returned: when O(state=started)
  type: dict
inventory:
  description: An inventory file that sets those values, for use as a second C(-i).
  returned: when O(state=started)
  type: str
"""
