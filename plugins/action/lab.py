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
        directory = args["directory"] or api.default_directory(self.task_vars["ansible_inventory_sources"])
        if args["state"] == "stopped":
            return {"changed": api.stop_lab(directory)}
        intents = api.intents_of(self._task.get_variable_manager(), self._task.get_play(), self._task, every_host=True)
        lab = api.start_lab(directory, intents, api.make_linter(self.settings), args["configure"])
        # The result holds the speakers' password.
        return {"changed": lab.changed, "hosts": lab.hosts, "inventory": str(lab.inventory), "_ansible_no_log": True}
