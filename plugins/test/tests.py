# Copyright: The pcepkit contributors
# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

from ..plugin_utils.jinja import findings_on, template_function


def valid(value, **options):
    return not any(finding["severity"] == "error" for finding in findings_on(value, **options))


class TestModule:
    def tests(self):
        return {"valid": template_function(valid)}
