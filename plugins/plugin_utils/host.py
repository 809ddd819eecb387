# Copyright: The pcepkit contributors
# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)

"""The host that a task is about, and its variables."""

from __future__ import annotations

from ansible import constants
from ansible.errors import AnsibleError, AnsibleUndefinedVariable, AnsibleValueOmittedError
from ansible.module_utils.parsing.convert_bool import boolean

from .library import api


class Host:
    """Delegating to the controller changes nothing, since all runs there. Any other delegate becomes the device."""

    def __init__(self, task, task_vars, templar):
        delegated = task.delegate_to and task.delegate_to not in constants.LOCALHOST
        self.name = str(task.delegate_to if delegated else task_vars["inventory_hostname"])
        if delegated:
            self.variables = task_vars["ansible_delegated_vars"][task.delegate_to]
        else:
            # Ansible fills these in from the task's connection, which may be the controller's.
            own = variables_of(task, self.name)
            invented = constants.COMMON_CONNECTION_VARS.difference(own)
            self.variables = {name: value for name, value in task_vars.items() if name not in invented}
        self.templar = templar.copy_with_new_env(available_variables=self.variables)

    def get(self, *names, default=None):
        """The first of these variables that has a value."""
        for name in names:
            if name in self.variables:
                value = api.plain(self._evaluated(name))
                if value not in (None, ""):
                    return value
        return default

    def text(self, *names, default=None):
        value = self.get(*names, default=default)
        return None if value is None else str(value)

    def flag(self, name, default):
        return self._converted(boolean, "true or false", name, default=default)

    def number(self, kind, *names, default=None):
        return self._converted(kind, "a number", *names, default=default)

    def plugin_variables(self, plugin, kind="connection"):
        """The variables that a connection plugin reads its options from."""
        names = constants.config.get_plugin_vars(kind, plugin._load_name)
        values = {name: self._evaluated(name) for name in names if name in self.variables}
        return {name: value for name, value in values.items() if value is not None}

    def _evaluated(self, name):
        """Ansible's own report would quote the inventory around the variable, where the password is."""
        try:
            return self.templar.template(self.variables[name])
        except AnsibleValueOmittedError:
            return None
        except AnsibleError as error:
            undefined = isinstance(error, AnsibleUndefinedVariable)
            cause = error.message if undefined else "check its template, and the vault password if it needs one"
            raise api.UsageError(f"{name} of {self.name} cannot be evaluated: {cause}") from None

    def _converted(self, convert, wanted, *names, default):
        value = self.get(*names, default=default)
        try:
            return None if value is None else convert(value)
        except (TypeError, ValueError):
            raise api.UsageError(f"{' or '.join(names)} of {self.name} must be {wanted}") from None


def variables_of(task, name):
    """Any host's variables as this task would see them, not yet templated."""
    manager = task.get_variable_manager()
    return manager.get_vars(play=task.get_play(), host=manager._inventory.get_host(name), task=task)


def batch_of(task):
    """The hosts of the current batch, with those that have failed."""
    return [str(host.name) for host in task.get_variable_manager()._inventory.get_hosts(task.get_play().hosts)]
