import pytest

from engines.messages import Side
from tests.engines.arrowhead.builders import Mirror


@pytest.fixture(params=Side)
def mirror(request):
    return Mirror(request.param)
