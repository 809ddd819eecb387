# Copyright: The pcepkit contributors
# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)

"""What the filters, the test and the ansible.utils engine share."""

from __future__ import annotations

from functools import wraps

from ansible.errors import AnsibleError

from .library import api, requirements

OPTIONS = ("baseline", "strict", "platform", "select", "ignore", "features", "yang_path")


def template_function(function):
    """Plain values in, and pcepkit's errors out as Ansible's."""

    @wraps(function)
    def call(*values, **options):
        try:
            with requirements():
                return function(*api.plain(list(values)), **api.plain(options))
        except api.PcepkitError as error:
            raise AnsibleError(api.explain(error)) from None

    return call


def linter_for(**options):
    if unknown := sorted(set(options).difference(OPTIONS, ["policy"])):
        raise api.UsageError(f"there is no option {', '.join(unknown)}")
    return api.make_linter(api.load_settings().with_options(**options))


def findings_on(value, **options):
    return [finding._asdict() for finding in api.check(linter_for(**options), value).findings]
