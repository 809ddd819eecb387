# Copyright: The pcepkit contributors
# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)

"""What every module shares: its arguments, its intent, and turning pcepkit's errors into Ansible's failures."""

from __future__ import annotations

from abc import abstractmethod
from functools import cached_property

from ansible.errors import AnsibleActionFail
from ansible.plugins.action import ActionBase

from .host import Host
from .library import api, requirements
from .preloading import note_needed


class PcepAction(ActionBase):
    ARGUMENTS: dict = {}  # noqa: RUF012
    # Keeps Ansible from starting a persistent-connection process that nothing here would use.
    _requires_connection = False

    @abstractmethod
    def perform(self, args):
        """Return the task's result, or raise a PcepkitError."""

    def run(self, tmp=None, task_vars=None):
        super().run(tmp, task_vars)
        self.task_vars = task_vars
        self.warnings = []
        try:
            with requirements():
                args = self.validate_argument_spec(self.ARGUMENTS)[1]
                result = {"changed": False, **self.perform(api.plain(args))}
        except AnsibleActionFail as error:
            result = {"failed": True, "msg": error.message}
        except api.PcepkitError as error:
            result = self.failure(error)
        if result.get("failed") or result.get("unreachable"):
            # Ansible would quote the playbook's lines around the task, and they may hold a key.
            self._task._ds = None
        for warning in self.warnings:
            self._display.warning(warning)
        return result

    def failure(self, error):
        result = {"unreachable" if isinstance(error, api.UnreachableError) else "failed": True, "msg": str(error)}
        if findings := getattr(error, "findings", None):
            result["findings"] = [finding._asdict() for finding in findings]
            result["msg"] = api.explain(error)
        return result

    def warn(self, messages):
        self.warnings += [f"{self.host.name}: {message}" for message in messages]

    @cached_property
    def host(self):
        return Host(self._task, self.task_vars, self._templar)

    @cached_property
    def settings(self):
        return api.load_settings(".", *self.task_vars["ansible_inventory_sources"][:1])

    @cached_property
    def intent(self):
        """The host's layers, platform and schema choices."""
        return api.intent_of(self.host.variables, self._loader)

    @cached_property
    def linter(self):
        """Checks a lone document as this host's."""
        intent = self.intent
        chosen = {"platform": intent.platform, "yang_path": intent.yang_path, "features": intent.features}
        settings = self.settings.with_options(**chosen)
        note_needed(settings, [self._task.args.get("config"), *(layer.raw for layer in intent.layers)])
        return api.make_linter(settings)

    def check(self, args, rendering=False):
        """Every check on the option `config`, or without it on the host's intent."""
        if args["config"] is None:
            return self.linter.check_host(self.require_intent(), rendering=rendering)
        linter = api.make_linter(self.linter.settings.with_options(baseline=self.baseline(args)))
        return api.check(linter, args["config"], rendering=rendering)

    def baseline(self, args):
        """Whether it lies under the option `config`. The host's own `pcep_config` means what it means to the hook."""
        if args["baseline"] is not None:
            return args["baseline"]
        own = any(layer.name == "pcep_config" and layer.raw == args["config"] for layer in self.intent.layers)
        return own and self.intent.baseline

    def require_intent(self):
        if not self.intent.layers:
            raise api.UsageError(
                f"{self.host.name} has no intent: give the option config, or set pcep_config or a pcep_layer_* variable"
            )
        return self.intent
