from importlib.util import find_spec

import pytest

from tests.support import require


@pytest.fixture
def other_collections():
    require(find_spec("ansible_collections.ansible.netcommon"), "ansible.netcommon and ansible.utils are not installed")
