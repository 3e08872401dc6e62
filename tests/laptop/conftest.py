import ifaddr
import pytest

from tests.laptop.simulated import as_adapters


@pytest.fixture
def adapters(monkeypatch):
    """This computer's adapters, from names to addresses. Nothing is sent to any of them."""
    listed = {}
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: as_adapters(listed))
    return listed
