import pytest

from marketlab.accounts.models import Instructor
from marketlab.courses.models import Course
from tests.debrief.playing import instructor_client


@pytest.fixture
def owner(db):
    return instructor_client()


@pytest.fixture
def course(owner):
    return Course.objects.create(
        owner=Instructor.objects.get(), title="Markets", time_zone="America/New_York"
    )
