import pytest

from engines.messages import Side
from tests.engines.optimark.builders import Mirror


@pytest.fixture(params=Side)
def m(request):
    return Mirror(request.param)
