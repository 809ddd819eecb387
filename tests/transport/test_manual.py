from tests.collection.plays import host_vars, run_playbook
from tests.transport.devices import connection_to, pcc
from tests.transport.manual import examples, manual_tasks

OLD = pcc("192.0.2.3")


def test_the_tasks(speaker, tmp_path):
    speaker.configure(OLD)
    plays = [{"hosts": "all", "gather_facts": False, "tasks": manual_tasks("transactions.md")}]
    assert run_playbook(tmp_path, plays, {"pe1": host_vars(speaker)}).recap["pe1"]["changed"] == 2
    assert speaker.running() == OLD


def test_the_library_example(speaker, capsys):
    speaker.configure(OLD)
    (code,) = examples("transactions.md", "python")
    exec(code, {"connection": connection_to(speaker)})
    assert capsys.readouterr().out.strip() == code.rpartition("# ")[2].strip()
    assert speaker.running() == pcc("192.0.2.3", keepalive_timer=10)
