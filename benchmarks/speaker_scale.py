"""One `pcepkit speaker` as the PCE of 1,000 PCCs with 100 LSPs each, while its whole state is read.

By default both ends run a keepalive of 1 s and a dead timer of 4 s, so a PCE that stops for 3 s loses sessions.
"""

from __future__ import annotations

import argparse
import asyncio
import ipaddress
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from benchmarks.measure import report
from pcepkit.checks.schema import validate
from pcepkit.schema import Catalog
from pcepkit.speaker.pcep import FEATURES, MODULES, Engine, Network, prepare_process
from pcepkit.speaker.quiet_ssh import asyncssh
from tests.speaker.harness import PCEP_PORT, start_speaker

PCE, FIRST_PCC = "127.100.0.1", ipaddress.ip_address("127.101.0.1")
AT_ONCE = 10
END = b"]]>]]>"
NETCONF = 'xmlns="urn:ietf:params:xml:ns:netconf:base:1.0"'
HELLO = (
    f"<hello {NETCONF}><capabilities><capability>urn:ietf:params:netconf:base:1.0</capability></capabilities></hello>"
)


def intent(address, role, keepalive, **entity):
    common = {"keepalive-timer": keepalive, "dead-timer": 4 * keepalive, "capabilities": {"capability": "active"}}
    return {"pcep": {"entity": {"addr": address, "role": role, **common, **entity}}}


def pcc_config(schema, address, lsps, keepalive):
    hops = ["198.51.100.1", "198.51.100.2", "198.51.100.9"]
    entries = [
        {"name": f"{address}-to-tail-{n}", "destination": hops[-1], "hop": hops, "delegate": True} for n in range(lsps)
    ]
    peers = {"peer": [{"addr": PCE, "role": "pce"}]}
    raw = intent(address, "pcc", keepalive, peers=peers) | {"speaker": {"lsps": {"lsp": entries}}}
    return validate(schema, raw, baseline=True).tree


def count_in(reply):
    return len(re.findall(rb'[<"]symbolic-path-name', reply)), len(reply)


def read_restconf(url, password, ca_path, encoding):
    command = ["curl", "-sSf", "--noproxy", "*", "--cacert", ca_path, "-H", f"Accept: application/yang-data+{encoding}"]
    login = f"user = admin:{password}".encode()
    return count_in(
        subprocess.run([*command, "-K-", f"{url}/data"], input=login, capture_output=True, check=True).stdout
    )


def read_netconf(port, password, known_hosts):
    async def get():
        login = {
            "username": "admin",
            "password": password,
            "known_hosts": known_hosts,
            "client_keys": None,
            "config": None,
        }
        async with asyncssh.connect("127.0.0.1", port, **login) as connection:
            writer, reader, _ = await connection.open_session(subsystem="netconf", encoding=None)
            await reader.readuntil(END)
            writer.write(HELLO.encode() + END + f'<rpc message-id="1" {NETCONF}><get/></rpc>'.encode() + END)
            reply = bytearray()
            while END not in reply[-64:]:
                reply += await reader.read(1 << 20) or END
            return reply

    return count_in(asyncio.run(get()))


def peak_mebibytes(pid):
    return int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024


async def measure(speaker, schema, sessions, lsps, keepalive):
    network, events, loop = Network(PCEP_PORT), [], asyncio.get_running_loop()
    configs = [pcc_config(schema, str(FIRST_PCC + number), lsps, keepalive) for number in range(sessions)]
    engines = [Engine(schema, network, events.extend) for _ in configs]
    # The PCCs share this one process, which could not write every report at once and keep its own timers.
    for count, (engine, config) in enumerate(zip(engines, configs, strict=True), 1):
        engine.apply(config)
        async with asyncio.timeout(60):
            while len(events) < count - AT_ONCE:
                await asyncio.sleep(0.01)
    started = time.perf_counter()
    readers = {
        "NETCONF <get>": (read_netconf, speaker.netconf_port, speaker.password, str(speaker.known_hosts)),
        "RESTCONF JSON": (read_restconf, speaker.url, speaker.password, speaker.ca_path, "json"),
        "RESTCONF XML": (read_restconf, speaker.url, speaker.password, speaker.ca_path, "xml"),
    }
    # In another process, so that reading does not hold up the PCCs.
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        while (await loop.run_in_executor(pool, *readers["RESTCONF JSON"]))[0] < sessions * lsps:
            if time.perf_counter() - started > 600:
                sys.exit("the PCE did not learn every LSP")
        details = []
        for name, reader in readers.items():
            started = time.perf_counter()
            found, size = await loop.run_in_executor(pool, *reader)
            if found != sessions * lsps:
                sys.exit(f"{name} gave {found} LSPs")
            details.append(f"{name} {time.perf_counter() - started:.1f} s for {size / 2**20:.0f} MiB")
    await asyncio.sleep(5 * keepalive)  # Past the dead timer.
    up, lost = (events.count(f"ietf-pcep:pcep-session-{event}") for event in ("up", "down"))
    peak, work = peak_mebibytes(speaker.process.pid), f"{sessions:,} sessions, {sessions * lsps:,} LSPs"
    report(f"PCE with {work}: memory / 1 GiB", peak / 1024, f"{peak:.0f} MiB at its peak", at_most=1)
    report(
        "Sessions kept while the whole state is read",
        (up - lost) / up,
        "; ".join([f"{lost} lost", *details]),
        at_least=1,
    )
    for engine in engines:
        await engine.stop()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sessions", type=int, default=1000)
    parser.add_argument("--lsps", type=int, default=100, help="for each session")
    parser.add_argument("--keepalive", type=int, default=1, help="seconds; the dead timer is four times this")
    arguments = parser.parse_args()
    prepare_process()
    schema = Catalog(features=FEATURES).schema(MODULES)
    config = validate(schema, intent(PCE, "pce", arguments.keepalive), baseline=True).tree
    with tempfile.TemporaryDirectory() as folder, start_speaker(folder, config) as speaker:
        asyncio.run(measure(speaker, schema, **vars(arguments)))


if __name__ == "__main__":
    main()
