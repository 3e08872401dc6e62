"""An uploaded lesson outlives the plug-in of its market."""

import pytest
from django.test import Client

from marketlab.lessons.models import Attempt, OwnLesson
from tests.lessons.samples import LESSONS
from tests.removal import without_markets, without_parts

pytestmark = pytest.mark.django_db


@pytest.fixture
def owner(django_user_model):
    return django_user_model.objects.create_user("owner")


def uploaded(owner, slug):
    data = (LESSONS / f"{slug}.toml").read_bytes()
    return OwnLesson.objects.create(owner=owner, slug="own-copy", title="My copy", data=data)


@pytest.mark.parametrize(
    ("slug", "market"),
    [("the-jump", "arrowhead"), ("be-the-router", "routing")],
    ids=["common kinds of task", "the market's own kind of task"],
)
def test_it_names_the_missing_market_and_loses_nothing(client, owner, slug, market):
    lesson, teacher = uploaded(owner, slug), Client()
    teacher.force_login(owner)
    file = client.get("/lessons/own-copy/").context["file"]
    step = f"/lessons/own-copy/{file.lesson.task_ids[0]}/"
    teacher.post(step, {"_do": "solution"})
    before = list(Attempt.objects.values())
    assert before

    with without_markets(market):
        for response in (
            client.get("/lessons/own-copy/"),
            client.get(step),
            client.post(step, {"answer": "1"}),
            teacher.post("/lessons/own-copy/finish/"),
        ):
            assert response.status_code == 409
            assert f"the market &quot;{market}&quot;" in response.text
        assert "My copy" in teacher.get("/teach/lessons/").text
        assert teacher.get("/teach/lessons/own-copy/download/").content == lesson.data
        assert teacher.get("/lessons/").status_code == 200

    assert list(Attempt.objects.values()) == before
    assert "Solution:" in teacher.get(step).text


def test_it_opens_if_only_its_chapter_has_gone(client, owner):
    lesson = uploaded(owner, "the-jump")
    lesson.data = lesson.data.replace(b'chapter = "tse"', b'chapter = "primex"')
    assert b'"primex"' in lesson.data
    lesson.save()
    with without_markets("primex"):
        assert client.get("/lessons/own-copy/").status_code == 200


def test_it_names_a_kind_of_task_that_its_market_no_longer_has(client, owner):
    uploaded(owner, "be-the-router")
    with without_parts(lessons=None):
        response = client.get("/lessons/own-copy/")
    assert response.status_code == 409
    assert "&quot;split&quot; is unknown" in response.text
