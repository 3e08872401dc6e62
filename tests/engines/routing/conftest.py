import pytest

from engines.messages import Side
from engines.routing import Ticks
from tests.engines.routing.builders import Mirror


@pytest.fixture(params=Side)
def side(request):
    return request.param


@pytest.fixture
def mirror(side):
    return Mirror(side, ticks=Ticks.SMALL)
