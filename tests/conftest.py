import pytest
from django.core.cache import cache
from django.utils import translation
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile("deep", settings.get_profile("quick"), max_examples=3000)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def forget_wrong_guesses():
    cache.clear()


@pytest.fixture(autouse=True)
def leave_no_language_active():
    """A request through the test client activates its language on this thread, for good."""
    yield
    translation.deactivate()
