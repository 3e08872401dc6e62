import pytest

from tests.campus.services import Postgres, Redis


@pytest.fixture(scope="package")
def postgres():
    with Postgres() as service:
        yield service


@pytest.fixture(scope="package")
def redis():
    with Redis() as service:
        yield service
