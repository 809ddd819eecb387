"""The examples in the manual."""

import re

import yaml

from tests.support import REPO


def examples(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", (REPO / "docs" / page).read_text())


def manual_tasks(page, adapt=str):
    return [task for text in examples(page, "yaml") for task in yaml.safe_load(adapt(text))]
