import pytest

from pcepkit.schema import Catalog


@pytest.fixture(scope="session")
def catalog():
    return Catalog()


@pytest.fixture(scope="session")
def schema(catalog):
    return catalog.schema()
