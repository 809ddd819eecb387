# Copyright: The pcepkit contributors
# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

from ..modules.lab import DOCUMENTATION
from ..plugin_utils.action import PcepAction
from ..plugin_utils.arguments import argument_spec
from ..plugin_utils.library import api


class ActionModule(PcepAction):
    ARGUMENTS = argument_spec(DOCUMENTATION)
    _supports_check_mode = False

    def perform(self, args):
        directory = args["directory"] or api.lab_directory(self.task_vars["ansible_inventory_sources"])
        if args["state"] == "stopped":
            return {"changed": api.lab_down(directory)}
        raise NotImplementedError
