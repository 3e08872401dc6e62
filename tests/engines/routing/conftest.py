import pytest

from engines.messages import Side
from engines.routing import Ticks
from tests.engines.routing.desk import Desk


@pytest.fixture(params=Side)
def side(request):
    return request.param


@pytest.fixture
def desk(side):
    return Desk(side, ticks=Ticks.SMALL)
