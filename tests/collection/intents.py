"""Small intents, and a way to write tasks that assert."""

KEY = "s3cret-Key-7q"
NEW_KEY = "n3w-Secret-8r"


def entity(address, role, *peers, **leaves):
    listed = [{"addr": peer, "role": "pce"} if isinstance(peer, str) else peer for peer in peers]
    return {
        "pcep": {"entity": {"addr": address, "role": role, **({"peers": {"peer": listed}} if peers else {}), **leaves}}
    }


def auth(key):
    return {"crypto_algorithm": "md5", "keystring": key}


def holds(*conditions):
    return {"name": "assert", "ansible.builtin.assert": {"that": list(conditions), "quiet": True}}


def task(module, register=None, keywords=None, **options):
    return {f"pcepkit.pcep.{module}": options, **({"register": register} if register else {}), **(keywords or {})}


def failing(module, register, **options):
    return task(module, register, {"ignore_errors": True, "ignore_unreachable": True}, **options)


def play(*tasks, hosts="all", **keywords):
    return {"hosts": hosts, "gather_facts": False, "tasks": list(tasks), **keywords}
