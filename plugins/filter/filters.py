# Copyright: The pcepkit contributors
# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

from ansible.utils.display import Display

from ..plugin_utils.jinja import findings_on, linter_for, template_function
from ..plugin_utils.library import api


def normalize(value, *, baseline=False, **schema):
    return api.normalized(linter_for(**schema), value, baseline=baseline)[1]


def merge(value, *others, **schema):
    values = [part for item in (value, *others) for part in (item if isinstance(item, list) else [item])]
    return api.merge_intents(linter_for(**schema), values)


def diff(before, after, **schema):
    return api.diff_intents(linter_for(**schema), before, after)


def render(value, platform=None, format=None, *, baseline=False, **schema):
    if platform in ("xml", "json") and format is None:
        platform, format = None, platform
    linter = linter_for(platform=platform, baseline=baseline, **schema)
    checked = api.check(linter, value, rendering=True)
    tree = checked.require()
    _warn(checked.findings)
    return api.render(checked.schema, tree, linter.settings.platform, format)


def parse(text, platform=None, **schema):
    parsed = api.parse(linter_for(platform=platform, **schema), text)
    _warn(f"not understood: {setting}" for setting in parsed.not_understood)
    return parsed.intent


def migrate(value, **schema):
    migration = api.migrate_intent(linter_for(**schema), value)
    _warn(note.message for note in migration.notes if note.kind != "changed")
    return [document.tree for document in migration.documents]


def _warn(messages):
    for message in messages:
        Display().warning(str(message))


class FilterModule:
    def filters(self):
        functions = (normalize, merge, diff, render, parse, migrate)
        named = {"validate": findings_on, **{function.__name__: function for function in functions}}
        return {name: template_function(function) for name, function in named.items()}
