import pytest

from engines.messages import Side
from tests.engines.primex.desk import Desk


@pytest.fixture(params=Side, ids=str)
def desk(request):
    """Every test that takes this runs twice: for a customer who buys, and one who sells."""
    return Desk(request.param)
