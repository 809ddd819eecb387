"""The examples in the manual, for the tests that run them."""

import re

from tests.support import REPO


def page(name):
    return (REPO / "docs" / name).read_text()


def examples(name, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page(name))


def write_examples(name, folder):
    """Each example whose first line is `# FILE` becomes that file."""
    for text, file in re.findall(r"(?ms)^```(?:yaml|toml)\n(# (\S+)\n.*?)^```", page(name)):
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        (folder / file).write_text(text)


def console_sessions(name):
    """Each `$ command`, with what it is shown to print."""
    return re.findall(r"(?m)^\$ (.*)\n((?:[^$`].*\n)*)", page(name))
