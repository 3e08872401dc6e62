"""A lesson's task and a practice problem answer the same steps in the same way."""

from typing import NamedTuple

import pytest

from marketlab.lessons.models import Attempt
from marketlab.practice.catalog import problem_kinds

pytestmark = pytest.mark.django_db

HINT, SOLUTION, EMPTY = {"_do": "hint"}, {"_do": "solution"}, {"answer": ""}


class Question(NamedTuple):
    url: str
    right: dict
    wrong: dict


@pytest.fixture(params=["lesson", "practice"])
def question(request):
    if request.param == "lesson":
        return Question("/lessons/the-jump/the-book/", {"answer": "101"}, {"answer": "100"})
    right = problem_kinds()["limits"].problem(1, "5").answer
    return Question("/practice/limits/1/5/", {"answer": right}, {"answer": "1"})


def parts_after(client, question, form):
    drawn = client.post(question.url, form, follow=True).context["content"].exercise
    return {name for name, html in drawn._asdict().items() if html} - {"question", "figure"}


def test_each_step_earns_the_next_part(client, question):
    for form, parts in [
        (HINT, {"widget"}),
        (SOLUTION, {"widget"}),
        (question.wrong, {"widget", "feedback"}),
        (SOLUTION, {"widget", "feedback"}),
        (HINT, {"widget", "feedback", "hint"}),
        (SOLUTION, {"given", "explanation"}),
    ]:
        assert parts_after(client, question, form) == parts


def test_a_second_wrong_answer_brings_the_hint(client, question):
    client.post(question.url, question.wrong)
    assert "hint" in parts_after(client, question, question.wrong)


def test_only_an_answer_that_can_be_marked_is_a_try(client, question):
    for form in (EMPTY, {"answer": "9" * 20_001}):
        assert client.post(question.url, form).context["problems"]
    assert parts_after(client, question, question.right) == {"given", "explanation"}
    client.post(question.url, question.wrong)
    attempt = Attempt.objects.get()
    assert (attempt.tries, attempt.first_try_right, attempt.state) == (1, True, "right")


def test_an_instructor_may_see_the_solution_at_once(client, question, django_user_model):
    client.force_login(django_user_model.objects.create_user("instructor"))
    assert parts_after(client, question, SOLUTION) == {"given", "explanation"}
