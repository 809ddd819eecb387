"""NETCONF and RESTCONF clients, and the one apply transaction above both. Names are imported on first use."""

from typing import TYPE_CHECKING

from pcepkit.lazy import lazy_exports

if TYPE_CHECKING:
    from pcepkit.transport.command import CommandDevice as CommandDevice
    from pcepkit.transport.connection import Connection as Connection
    from pcepkit.transport.connection import connect as connect
    from pcepkit.transport.connection import preload as preload
    from pcepkit.transport.device import Device as Device
    from pcepkit.transport.fetch import Fetched as Fetched
    from pcepkit.transport.fetch import fetch_schema as fetch_schema
    from pcepkit.transport.netconf.device import NetconfDevice as NetconfDevice
    from pcepkit.transport.options import WEAKER_GUARANTEE as WEAKER_GUARANTEE
    from pcepkit.transport.options import Options as Options
    from pcepkit.transport.options import Outcome as Outcome
    from pcepkit.transport.restconf.device import RestconfDevice as RestconfDevice
    from pcepkit.transport.restconf.messages import HttpReply as HttpReply
    from pcepkit.transport.router import Router as Router
    from pcepkit.transport.sessions import session_rows as session_rows
    from pcepkit.transport.verification.junit import write_junit as write_junit
    from pcepkit.transport.verification.report import Check as Check
    from pcepkit.transport.verification.report import Report as Report
    from pcepkit.transport.verification.waiting import Expectations as Expectations
    from pcepkit.transport.verification.waiting import verify as verify
else:
    __getattr__ = lazy_exports(
        __name__,
        {
            ".command": "CommandDevice",
            ".connection": "Connection connect preload",
            ".device": "Device",
            ".fetch": "Fetched fetch_schema",
            ".netconf.device": "NetconfDevice",
            ".options": "WEAKER_GUARANTEE Options Outcome",
            ".restconf.device": "RestconfDevice",
            ".restconf.messages": "HttpReply",
            ".router": "Router",
            ".sessions": "session_rows",
            ".verification.junit": "write_junit",
            ".verification.report": "Check Report",
            ".verification.waiting": "Expectations verify",
        },
    )
