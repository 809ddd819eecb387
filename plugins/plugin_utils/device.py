# Copyright: The pcepkit contributors
# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)

"""Modules that talk to a device, and the choice of the way there."""

from __future__ import annotations

from contextlib import contextmanager
from functools import partial

from . import netcommon
from .action import PcepAction
from .connection import direct_connection, lab_connection
from .library import api, preload
from .shell import run_on_host

preload(transports=True)


class DeviceAction(PcepAction):
    @contextmanager
    def router(self, inspect=None):
        lab = lab_connection(self.host)
        platform = "ietf" if lab else self.linter.settings.platform
        catalog = self.linter.catalog()
        with api.connect(lab) if lab else self._device(platform) as device:
            yield api.Router(device, catalog, platform, inspect=inspect)

    def _device(self, platform):
        if api.get_platform(platform).channel == "vtysh":
            if self._task.delegate_to and self._task.delegate_to != self.host.name:
                raise api.UsageError("FRR is configured through the host's own connection: remove delegate_to")
            return api.CommandDevice(
                partial(run_on_host, self), self.host.name, self.host.get("pcep_vtysh", default="vtysh")
            )
        connection = direct_connection(self.host, self._task, self._play_context)
        plugin = netcommon.plugin_name(self.host.text("ansible_connection", default=self._task.connection))
        if plugin:
            return netcommon.open_device(plugin, self.host, connection, self._play_context)
        return api.connect(connection)
