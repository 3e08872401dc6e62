"""Drills, assigned sets and worksheets, over HTTP."""

import json

import pytest
from django.test import Client
from django.utils.html import escape

from engines.errors import InputError
from marketlab.lessons.models import Attempt, AttemptState, Learner
from marketlab.practice import drills, pages, sets
from marketlab.practice.catalog import problem_kinds
from marketlab.practice.sets import LEVELS, ProblemSet, class_results, set_url
from tests.removal import without_markets

pytestmark = pytest.mark.django_db

HOMEWORK = ProblemSet(("limits", "auction-improvement"), level=2, count=3, seed=7)
SHEET = "/practice/worksheet/?kinds=limits&kinds=auction-improvement&level=2&count=3&seed=7"


def right(seed, name="limits", level=1):
    return {"answer": str(problem_kinds()[name].problem(level, str(seed)).answer)}


def enrolled():
    client = Client()
    client.post(set_url(HOMEWORK))
    return client, Learner.objects.latest("pk")


def own_problem(learner, number):
    seed = sets.attempts_of(HOMEWORK, learner)[number - 1].task
    return problem_kinds()[HOMEWORK.order[number - 1]].problem(HOMEWORK.level, seed)


def solve(client, learner, number):
    client.post(f"{set_url(HOMEWORK)}{number}/", {"answer": own_problem(learner, number).answer})


@pytest.mark.parametrize("name", problem_kinds())
def test_an_open_problem_holds_no_solution_and_a_solved_one_does(client, name):
    for level in LEVELS:
        url, problem = f"/practice/{name}/{level}/5/", problem_kinds()[name].problem(level, "5")
        page = client.get(url).text
        assert escape(problem.question) in page
        assert not any(escape(line.text) in page for line in problem.working)
        assert page.count("<template") <= 1
        assert "/sandbox/" + problem.run.scenario.market not in page
        page = client.post(url, {"answer": problem.answer}, follow=True).text
        assert all(escape(line.text) in page for line in problem.working)


@pytest.mark.parametrize("name", ["limits", "auction-improvement", "routed-improvement"])
def test_an_answer_that_is_no_given_number_is_nowhere_on_the_page(name):
    for seed in map(str, range(8)):
        problem = problem_kinds()[name].problem(2, seed)
        exercise = pages.ProblemExercise(name, 2, seed)
        page = pages.problem_page(exercise, AttemptState.HINTED, {"answer": "1"})
        given = [cell for table in page.tables for row in table.rows for cell in row]
        assert problem.solution in given or problem.solution not in str(page._replace(tables=()))


def test_the_solution_is_earned_by_a_try_and_a_hint(client):
    url = "/practice/limits/1/5/"
    for step in ({"_do": "solution"}, {"answer": "soon"}, {"answer": "9" * 31}, {"_do": "hint"}):
        assert "Worked solution" not in client.post(url, step, follow=True).text
    assert not Attempt.objects.exists()
    for step in ({"answer": "1"}, {"_do": "solution"}, {"_do": "hint"}):
        assert "Worked solution" not in client.post(url, step, follow=True).text
    assert "Worked solution" in client.post(url, {"_do": "solution"}, follow=True).text
    client.post(url, right(5))
    assert not Attempt.objects.get().solved


def test_progress_is_bounded_and_moves_with_the_code(client):
    for seed in range(drills.KEPT + 2):
        client.post(f"/practice/limits/1/{seed}/", right(seed))
    assert Attempt.objects.count() == drills.KEPT
    phone = Client()
    assert "Levels mastered" not in phone.get("/practice/").text
    phone.post("/progress/", {"code": Learner.objects.get().code})
    assert "Levels mastered: 1 of" in phone.get("/practice/").text


@pytest.mark.parametrize("path", ["nope/1/", "limits/4/1/", "limits/1/1000000000/", "sets/a.b/"])
def test_an_unknown_address_is_not_found(client, path):
    assert client.get(f"/practice/{path}").status_code == 404


def test_a_set_survives_storage_and_refuses_bad_values():
    assert ProblemSet(**json.loads(json.dumps(HOMEWORK.as_json()))) == HOMEWORK
    for bad in ({"kinds": []}, {"kinds": ["nope"]}, {"level": 4}, {"count": 31}, {"seed": -1}):
        with pytest.raises(InputError):
            ProblemSet(**HOMEWORK.as_json() | bad)


def test_a_class_gets_its_own_numbers_and_results():
    (client, worker), (_other, idler) = enrolled(), enrolled()
    numbers = [[own_problem(each, at).story for at in (1, 2, 3)] for each in (worker, idler)]
    assert numbers[0] != numbers[1]
    solve(client, worker, 1)
    client.post(f"{set_url(HOMEWORK)}2/", {"answer": "-1"})
    solve(client, worker, 2)
    client.post(f"{set_url(HOMEWORK)}3/", {"answer": "-1"})
    results = class_results(HOMEWORK, [worker, idler.pk])
    assert [(*each[1:4], bool(each.when)) for each in results[worker.pk]] == [
        (True, True, True, True),
        (True, False, True, True),
        (True, False, False, False),
    ]
    assert [(each.kind, each.attempted) for each in results[idler.pk]] == [
        (kind, False) for kind in HOMEWORK.order
    ]


def test_a_sets_seed_opens_no_key(client):
    student, learner = enrolled()
    assert (
        sets.attempts_of(HOMEWORK, learner)[0].task
        not in student.get(f"{set_url(HOMEWORK)}1/").text
    )
    key = student.get(f"{SHEET}&key=1").text
    assert "Key to worksheet" in key
    assert escape(own_problem(learner, 1).story) not in key


def test_joining_devices_keeps_the_numbers_and_gives_no_second_first_try():
    (laptop, first), (phone, second) = enrolled(), enrolled()
    laptop.post(f"{set_url(HOMEWORK)}1/", {"answer": "-1"})
    solve(phone, second, 1)
    solved = own_problem(second, 1).story
    phone.post("/progress/", {"code": first.code})
    assert own_problem(first, 1).story == solved
    result = class_results(HOMEWORK, [first])[first.pk][0]
    assert (result.solved, result.right_first_time) == (True, False)


def test_a_worksheet_holds_its_key_only_on_request(client):
    entries = client.get(f"{SHEET}&key=1").context["entries"]
    page = client.get(SHEET).text
    for entry in entries:
        assert escape(entry["story"]) in page
        assert escape(entry["working"][0].text) not in page


def test_an_instructors_sheet_cannot_be_made_again_by_a_student(client, django_user_model):
    client.force_login(django_user_model.objects.create_user("instructor"))
    story = escape(client.get(SHEET).context["entries"][0]["story"])
    assert story in client.get(f"{SHEET}&key=1").text
    assert story not in Client().get(f"{SHEET}&key=1").text


def test_a_bad_worksheet_request_is_explained_and_kept(client):
    page = client.get("/practice/worksheet/?kinds=sweep&level=1&count=31").text
    assert "less than or equal to 30" in page
    assert 'value="sweep" checked' in page


@pytest.mark.parametrize("level", LEVELS)
def test_the_replay_of_a_daily_limit_names_its_order_plainly_and_explains_it(level):
    exercise = pages.ProblemExercise("limits", level, "1")
    drawn = pages.problem_page(exercise, AttemptState.SHOWN, {}).exercise
    assert "X is refused." in drawn.figure
    assert "@" not in drawn.figure
    assert "an order X at" in exercise.problem.working[-1].text


def test_a_set_whose_market_has_gone_says_so_and_loses_nothing():
    (client, learner), url = enrolled(), set_url(HOMEWORK)
    solve(client, learner, 1)
    with without_markets("primex"):
        for response in (client.get(url), client.post(f"{url}2/", {"answer": "1"})):
            assert response.status_code == 409
            assert "&quot;auction-improvement&quot;, whose plug-in" in response.text
    results = class_results(HOMEWORK, [learner])[learner.pk]
    assert [each.solved for each in results] == [True, False, False]


def test_only_levels_on_offer_count_as_mastered(client):
    for seed in range(drills.RUN_TO_MASTER):
        client.post(f"/practice/limits/1/{seed}/", right(seed))
    with without_markets("arrowhead"):
        assert client.get("/practice/").context["mastered"] == 0
    assert client.get("/practice/").context["mastered"] == 1
