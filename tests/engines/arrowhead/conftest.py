import pytest

from engines.messages import Side
from tests.engines.arrowhead.desk import Desk


@pytest.fixture(params=Side)
def desk(request):
    return Desk(request.param)
