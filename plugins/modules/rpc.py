#!/usr/bin/python
# Copyright: The pcepkit contributors
# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: rpc
short_description: Call a YANG RPC or action
description:
  - Validates the input against the schema, and calls an operation such as C(trigger-resync), C(reset-statistics) or
    C(reset-pcep-statistics-all). It always reports a change.
extends_documentation_fragment:
  - pcepkit.pcep.common
  - pcepkit.pcep.common.device
attributes:
  check_mode:
    support: full
    details: Validates the input, and does not call the operation.
  diff_mode:
    support: none
options:
  name:
    description: The RPC or action. The module prefix is needed only where the name is not unique.
    type: str
    required: true
  input:
    description: The members of its input.
    type: raw
  path:
    description: For an action, the node that it is called on.
    type: str
version_added: 0.1.0
author: pcepkit contributors (!UNKNOWN)
"""

EXAMPLES = r"""
- name: Clear all counters
  pcepkit.pcep.rpc:
    name: reset-pcep-statistics-all

- name: Clear the counters of one peer
  pcepkit.pcep.rpc:
    name: reset-statistics
    path: pcep/entity/peers/peer[addr=192.0.2.3]/stats
"""

RETURN = r"""
output:
  description: The members of the operation's output, with secrets hidden.
  returned: success
  type: dict
"""
