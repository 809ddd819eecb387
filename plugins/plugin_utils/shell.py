# Copyright: The pcepkit contributors
# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)

"""Runs vtysh over the host's own connection, with its `become` settings."""

from __future__ import annotations

import shlex

from ansible.errors import AnsibleConnectionFailure, AnsibleError
from ansible.utils.display import Display

from .library import api


def run_on_host(action, argv, stdin):
    # At -vvv a connection prints what the command printed, and FRR's configuration holds keys in clear text.
    display = Display()
    levels = display.verbosity, display.log_verbosity
    display.verbosity = display.log_verbosity = 0
    try:
        done = action._low_level_execute_command(shlex.join(argv), in_data=(stdin or "\n").encode())
    except AnsibleConnectionFailure as error:
        raise api.UnreachableError(f"cannot reach {action.host.name}: {error.message}") from None
    except AnsibleError as error:
        raise api.SessionError(f"cannot run {argv[0]} on {action.host.name}: {error.message}") from None
    finally:
        display.verbosity, display.log_verbosity = levels
    return done["rc"], done["stdout"], done["stderr"]
