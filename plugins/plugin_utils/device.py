# Copyright: The pcepkit contributors
# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)

"""Modules that talk to a device, and the choice of the way there."""

from __future__ import annotations

from contextlib import contextmanager

from . import netcommon
from .action import PcepAction
from .connection import direct_connection, lab_connection
from .library import api
from .preloading import preload
from .shell import vtysh_device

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
            return vtysh_device(self)
        connection = direct_connection(self.host, self._task, self._play_context)
        plugin = netcommon.plugin_name(self.host.text("ansible_connection", default=self._task.connection))
        if plugin:
            return netcommon.open_device(plugin, self.host, connection, self._play_context)
        return api.connect(connection)
