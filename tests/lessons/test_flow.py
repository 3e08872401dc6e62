"""A lesson's task and a practice problem answer the same steps in the same way."""

from typing import NamedTuple

import pytest
from django.test import Client

from engines.errors import InputError
from marketlab.lessons.catalog import shipped
from marketlab.lessons.models import Attempt
from marketlab.lessons.pages import TaskExercise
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


def test_an_ambiguous_number_costs_no_try(client):
    url, right = "/practice/limits/1/5/", int(problem_kinds()["limits"].problem(1, "5").answer)
    unclear = f"{right},000" if right < 1000 else f"{right:,}".replace(",", ".")
    assert "could mean" in client.post(url, {"answer": unclear}).text
    assert not Attempt.objects.exists()
    client.post(url, {"answer": f"{right},0"})
    assert Attempt.objects.get().first_try_right


def test_a_lesson_asks_again_only_about_the_unlikely_reading():
    file = shipped()["the-jump"]
    answers = [getattr(step.task, "answer", None) for step in file.lesson.steps]
    index = answers.index("value('Buyer')")
    bill = TaskExercise(file, index)
    assert not bill.mark({"answer": "1,001"}).is_right
    with pytest.raises(InputError, match="could mean 1001 or"):
        bill.mark({"answer": "1.001"})


def test_a_form_whose_cookies_were_cleared_can_be_sent_again(question):
    client = Client(enforce_csrf_checks=True)
    form = question.right | {"csrfmiddlewaretoken": client.get(question.url).context["csrf_token"]}
    client.cookies.clear()
    refused = client.post(question.url, form)
    assert refused.status_code == 403
    client.post(question.url, form | {"csrfmiddlewaretoken": refused["X-CSRFToken"]})
    assert Attempt.objects.get().first_try_right


def test_a_later_step_takes_its_answer_after_the_cookies_were_cleared(client):
    first, second = shipped()["the-jump"].lesson.task_ids[:2]
    client.post(f"/lessons/the-jump/{first}/", {"answer": "101"})
    url = f"/lessons/the-jump/{second}/"
    proof = client.get(url).context["reached"]
    client.cookies.clear()
    pages = [
        client.post(url, {"answer": "", "_reached": each}, follow=True) for each in (proof, "0")
    ]
    assert [page.context["step_id"] for page in pages] == [second, first]
