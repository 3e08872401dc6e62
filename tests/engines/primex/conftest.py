import pytest

from engines.messages import Side
from tests.engines.primex.builders import Customer


@pytest.fixture(params=Side, ids=str)
def customer(request):
    """Every test that takes this runs twice: for a customer who buys, and one who sells."""
    return Customer(request.param)
