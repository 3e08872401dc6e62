import os
from contextlib import contextmanager

import pytest

from marketlab.benchmarks.services import NotInstalled, Postgres, Redis


@contextmanager
def skipped_if_absent():
    """Never in CI, which must have installed it."""
    try:
        yield
    except NotInstalled as absence:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(str(absence))


@pytest.fixture(scope="package")
def postgres():
    with skipped_if_absent(), Postgres() as service:
        yield service


@pytest.fixture(scope="package")
def redis():
    with skipped_if_absent(), Redis() as service:
        yield service
