"""A rollout is held still before one of its tasks, and something goes wrong just then."""

import json
import subprocess
from contextlib import contextmanager

import pytest

from pcepkit import api
from tests.collection.fleet import DEPLOY, PCE, hosts, start_fleet
from tests.collection.plays import Run, environment, playbook_command
from tests.support import free_port, wait_until

OLD, NEW = hosts(), hosts({"keepalive_timer": 20})
VERIFY, CONFIRM = "Verify the sessions", "Confirm or cancel"
GATE = """
import os, pathlib, time
from ansible.plugins.callback import CallbackBase

class CallbackModule(CallbackBase):
    CALLBACK_VERSION, CALLBACK_TYPE, CALLBACK_NAME = 2.0, "notification", "gate"

    def v2_playbook_on_task_start(self, task, is_conditional):
        if os.environ["GATE"] in task.get_name():
            gate = pathlib.Path("gate")
            gate.touch()
            while gate.exists():
                time.sleep(0.05)
"""


@pytest.fixture
def fleet(tmp_path):
    with start_fleet(tmp_path, OLD) as started:
        yield started


class Held:
    def __init__(self, process, folder):
        self.process = process
        self._folder = folder

    def finish(self):
        (self._folder / "gate").unlink()
        return Run(self.process.wait(600), (self._folder / "output").read_text())


@contextmanager
def held_before(task, fleet, **variables):
    """Each task reads from lab.json where the speakers are, so that a test can take one out of reach."""
    folder = fleet.folder
    (folder / "callbacks").mkdir()
    (folder / "callbacks" / "gate.py").write_text(GATE)
    (folder / "lab.json").write_text(json.dumps(fleet.lab.hosts))
    reach = f"{{{{ (lookup('file', '{folder}/lab.json') | from_json)[inventory_hostname] }}}}"
    extra = json.dumps({"pcep_lab": reach, "pcep_deploy_hold": 0} | variables)
    command = playbook_command(folder, DEPLOY, fleet.sources(NEW), "-e", extra)
    env = environment(folder, GATE=task, ANSIBLE_CALLBACK_PLUGINS=str(folder / "callbacks"))
    with (folder / "output").open("w") as output:
        process = subprocess.Popen(command, cwd=folder, env=env, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
    try:
        wait_until(lambda: (folder / "gate").exists() or process.poll() is not None, 600, task)
        assert process.poll() is None, (folder / "output").read_text()
        yield Held(process, folder)
    finally:
        process.kill()
        process.wait()


def renewed(fleet):
    return {name for name, tree in fleet.running().items() if "keepalive-timer" in tree["ietf-pcep:pcep"]["entity"]}


def cut_off(fleet, name):
    away = fleet.lab.hosts[name] | {"port": free_port()}
    (fleet.folder / "lab.json").write_text(json.dumps(fleet.lab.hosts | {name: away}))


def test_devices_undo_the_change_by_themselves_when_the_controller_dies(fleet):
    with held_before(VERIFY, fleet, pcep_deploy_confirm_timeout=15) as held:
        held.process.kill()
    assert "changed: [pce]" in (fleet.folder / "output").read_text()
    # pcc2 has the weaker guarantee.
    wait_until(lambda: renewed(fleet) == {"pcc2"} and fleet.is_settled(), what="the rollback")
    assert fleet.run(NEW).changed == {"pcc1", "pce"} and renewed(fleet) == set(NEW)
    assert not list(fleet.folder.glob("state/pcepkit/rollouts/*"))


@pytest.mark.parametrize("succeeds", [True, False])
def test_a_rerun_takes_over_from_a_dead_controller(fleet, succeeds):
    with held_before(VERIFY, fleet) as held:
        held.process.kill()
    assert fleet.pending() == {"pcc1", "pce"}
    if succeeds:
        run = fleet.run(NEW)
    else:
        wait_until(fleet.sessions_are_up, what="the sessions that the new timers restarted")
        fleet.speakers["pcc1"].rpc("pcepkit-speaker:set-silent", {"silent": True})
        fleet.speakers["pcc1"].rpc("pcepkit-speaker:drop-session", {"peer": PCE})
        run = fleet.run(NEW, check=False, pcep_deploy_verify_timeout=0)
    assert ("Confirmed" if succeeds else "Rolled back") + ": pcc1, pce, pcc2" in run.output
    assert renewed(fleet) == (set(NEW) if succeeds else set()) and fleet.is_settled()


def test_a_confirm_that_is_cut_short_says_who_confirmed_and_a_rerun_converges(fleet):
    with held_before(CONFIRM, fleet) as held:
        cut_off(fleet, "pcc1")
        run = held.finish()
    assert run.returncode == 2 and "The confirm step was cut short." in run.output
    assert "Confirmed: pce, pcc2" in run.output and "when the timer ends: pcc1" in run.output
    assert fleet.pending() == {"pcc1"}
    assert fleet.run(NEW).changed == {"pcc1"} and renewed(fleet) == set(NEW) and fleet.is_settled()


def test_a_commit_that_is_gone_is_not_reported_as_confirmed(fleet):
    with held_before(CONFIRM, fleet) as held:
        name = api.intent_id(*api.normalized(api.make_linter(), NEW["pce"]["pcep_config"], baseline=True))
        with fleet.speakers["pce"].netconf() as session:
            session.cancel_commit(persist_id=name)
        run = held.finish()
    assert run.returncode == 2 and "Confirmed: pcc1, pcc2" in run.output and "Rolled back: pce" in run.output
    assert renewed(fleet) == {"pcc1", "pcc2"}


def test_a_host_lost_during_the_rollout_is_reported_with_its_snapshot(fleet):
    with held_before(VERIFY, fleet) as held:
        cut_off(fleet, "pcc2")
        run = held.finish()
    assert "fatal: [pcc2]: UNREACHABLE!" in run.output and run.returncode == 2
    assert "Rolled back: pcc1, pce" in run.output and "Still holding the new configuration: pcc2" in run.output
    (snapshot,) = fleet.folder.glob("state/pcepkit/rollouts/*/*")
    assert str(snapshot) in run.output and renewed(fleet) == {"pcc2"}
