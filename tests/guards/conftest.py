import pytest

from tests.campus.conftest import postgres
from tests.rooms.conftest import instructor, open_room, stopwatch

__all__ = ["instructor", "open_room", "postgres", "stopwatch"]


@pytest.fixture(scope="package")
def data_folder(tmp_path_factory):
    """One for all the servers, so that the static files are collected once."""
    return tmp_path_factory.mktemp("data")
