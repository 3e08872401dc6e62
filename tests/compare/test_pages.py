import html
import json
import re
from io import StringIO
from urllib.parse import parse_qs, urlsplit

import pytest
from django.core.management import CommandError, call_command

from engines.comparison.study import Study
from marketlab import workers
from marketlab.compare import figures, jobs
from marketlab.compare.experiments import experiments
from marketlab.compare.plans import Plan
from marketlab.sandbox.links import unpack
from tests.removal import without_markets, without_parts

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def no_worker_processes(monkeypatch):
    async def here(task, *args):
        return task(*args)

    monkeypatch.setattr(workers, "in_worker", here)
    monkeypatch.setattr(workers, "warm_up", lambda: None)


def command(*arguments):
    call_command("compare", *arguments, stdout=(out := StringIO()))
    return out.getvalue()


def report(client, query):
    outcomes, number, pieces = [], 0, 1
    while number < pieces:
        answer = client.get(f"/compare/piece/?{query}&piece={number}").json()
        outcomes, number, pieces = outcomes + answer["outcomes"], number + 1, answer["pieces"]
    return client.post(f"/compare/report/?{query}", outcomes, content_type="application/json").text


def test_the_page_and_the_command_give_the_same_figures(client):
    printed = json.loads(command("--runs", "2", "--seed", "5", "--size", "5,000", "--json"))
    assert list(printed) == ["optimark", "primex", "arrowhead", "routing"]
    page = report(client, "runs=2&seed=5&size=5000")
    charts = [json.loads(html.unescape(each)) for each in re.findall('figure="(.*?)"', page)]
    measures = ("shortfall_bp", "filled_percent", "seconds_to_fill", "impact_bp")
    for chart, measure in zip(charts, measures, strict=False):
        means = [market[measure]["mean"] for market in printed.values()]
        assert [trace["x"][0] for trace in chart["data"]] == means
    assert charts[4]["data"][1]["x"] == [g["mean"] for g in printed["primex"]["gain_bp"].values()]
    cost = figures.number(printed["primex"]["shortfall_bp"]["mean"])
    assert cost in command("--runs", "2", "--seed", "5", "--size", "5000")


def test_another_seed_gives_other_figures():
    first, second = (command("--runs", "1", "--seed", seed, "--json") for seed in "12")
    assert first != second
    assert json.loads(first)["optimark"]["shortfall_bp"]["low"] is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--runs", "0"], "Runs: Type a whole number from 1 to 200."),
        (["--size", "150"], "multiple of 100"),
        (["--traders", "many"], "Other traders: Type a whole number"),
        (["--urgency", "now"], "Urgency"),
        (["--experiment", "shock", "--size", "100"], "only --runs and --seed"),
    ],
)
def test_the_command_names_what_is_wrong(arguments, message):
    with pytest.raises(CommandError, match=message):
        command(*arguments)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("piece=0&informed=101", "from 0 to 100"),
        ("piece=0&size=", "Shares to buy"),
        ("piece=40", "from 0 to 39"),
        ("piece=0&experiment=other", "no such experiment"),
    ],
)
def test_a_bad_plan_is_explained(client, query, message):
    response = client.get(f"/compare/piece/?{query}")
    assert response.status_code == 422
    assert message in response.text


@pytest.mark.parametrize("body", ["", "[]", "[[1]]", json.dumps([[1e308] * 13] * 4)])
def test_damaged_outcomes_are_refused(client, body):
    response = client.post("/compare/report/?runs=1", body, content_type="application/json")
    assert response.status_code == 422
    assert "did not arrive whole" in response.text


@pytest.mark.parametrize("arm", range(4))
def test_the_busiest_run_opens_in_its_sandbox(client, arm):
    query = f"size=100000&urgency=steady&traders=200&informed=50&hidden=80&arm={arm}&run=20"
    page = client.get(f"/compare/run/?{query}").text
    link = urlsplit(html.unescape(re.search('url=(.*?)"', page)[1]))
    scenario = unpack(parse_qs(link.fragment)["state"][0])
    assert link.path == f"/sandbox/{scenario.market}/"
    assert scenario.market == Plan.read({}).study.arms[arm].market


@pytest.mark.parametrize("slug", experiments())
def test_each_experiment_asks_runs_and_opens(client, slug):
    assert client.get(f"/compare/experiments/{slug}/").text.count('name="prediction"') == 3
    assert "These runs do not settle it." in report(
        client, f"experiment={slug}&runs=1&prediction=up"
    )
    arms = experiments()[slug].arms
    link = urlsplit(jobs.link_to_run(Study(arms, 1, 1), arms[-1], 1))
    assert unpack(parse_qs(link.fragment)["state"][0]).market == arms[-1].market


def test_a_run_or_experiment_that_does_not_exist(client):
    assert client.get("/compare/experiments/other/").status_code == 404
    assert "from 1 to 20" in client.get("/compare/run/?arm=0&run=21").text


def test_without_its_baseline_the_comparison_takes_the_first_market(client):
    with without_markets("arrowhead", "primex"):
        assert "Against OptiMark" in report(client, "runs=1&traders=5")
        assert "Against OptiMark" in command("--runs", "1", "--traders", "5")
        page = client.get("/compare/").text
    assert "Primex" not in page
    assert "Guided experiments" not in page


def test_one_market_is_not_called_the_cheapest(client):
    with without_markets("arrowhead", "optimark", "routing"):
        assert "no other market to compare it with" in report(client, "runs=1&traders=5")


def test_a_site_where_no_market_has_a_lab_says_so(client):
    with without_parts(lab=None):
        for url in ("/compare/", "/compare/piece/?piece=0", "/compare/run/?arm=0&run=1"):
            assert "No market on this site takes part" in client.get(url).text
        assert client.get("/compare/experiments/block/").status_code == 404
        with pytest.raises(CommandError, match="No market on this site takes part"):
            command()
