"""Queries, prose and marking, with no lesson around them."""

import pytest

from engines.errors import InputError
from engines.scenario.reader import scenario_from
from marketlab.kit.exercises import prose
from marketlab.kit.exercises.document import as_document
from marketlab.kit.exercises.facts import Facts
from marketlab.kit.exercises.kinds import read_task
from marketlab.kit.exercises.scope import Scope
from marketlab.kit.registry import market_named


def scope_of(market, slug, at="start"):
    run = Facts.of(market_named(market).scenario(slug))
    return Scope(run, run.position_of(at))


def task(**keys):
    return read_task(as_document({"question": "?", "hint": "", "solution": "", **keys}), "")


@pytest.fixture
def jump():
    return scope_of("arrowhead", "pamphlet-jump", "before me")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{value('me') | money}", "1,023 yen"),
        ("{shown.volume} then {volume | shares}", "0 then 10 shares"),
        ("{trades.where(price=102).quantity}", "5"),
        ("{[t.price for t in trades if t.quantity == 2]}", "101 and 104"),
        ("{at('event trade #2').volume}, {at('before event trade').volume}", "7, 0"),
        ("{count(seen_by('public').view.orders)}", "0"),
        ("{view.last / setup.base_price - 1 | percent}", "4%"),
        ("{cite: 4 January 2010}", "4 January 2010"),
        ("{average('b1')}", "–"),
    ],
)
def test_a_placeholder_is_filled_from_the_run(jump, text, expected):
    assert prose.plain_text(text, jump).replace("\xa0", " ") == expected


@pytest.mark.parametrize(
    "query",
    [
        "step.__self__",
        "shown.timeline",
        "__import__('os')",
        "volume ** volume",
        "steps * 1000",
        "(lambda: volume)()",
        "[[[[[[1 for a in events] for b in events] for c in events] for d in events]"
        " for e in events] for f in events]",
    ],
)
def test_a_query_reaches_only_the_runs_data(jump, query):
    with pytest.raises(InputError):
        jump.ask(query)


def test_neither_text_nor_values_become_html(jump):
    text = "<script>x</script> [a](javascript:x) ![b](http://e/x) {given} {cite: <b>*x*}"
    html = prose.paragraphs(text, jump.knowing(given='"><img src=x>'))
    for unsafe in ("<script", "<img", "<b>", "<em>", 'href="javascript'):
        assert unsafe not in html
    assert "&lt;img src=x&gt;" in html


def test_a_ruling_is_labelled_as_ours(jump):
    html = prose.paragraphs("> [!ruling] We round up.", jump)
    assert 'class="ruling"' in html and "Our ruling" in html and "[!" not in html


@pytest.mark.parametrize("typed", ["50 3/8", "$50.375", "５０．３７５"])
def test_a_number_is_read_as_people_type_it(typed):
    price = task(kind="number", label="", answer="average('S')")
    assert price.mark(scope_of("optimark", "example-1-a"), {"answer": typed}).is_right


@pytest.mark.parametrize(
    ("region", "is_right"),
    [('"50.5","max":30000', True), ('"50.75","max":90000', True), ('"50.5","max":29000', False)],
)
def test_any_profile_that_reaches_the_goal_is_right(region, is_right):
    draw = task(kind="profile", side="buy", around="50.5", goal="average('S') >= 50.5", example=[])
    scope = scope_of("optimark", "example-1-a", "before cycle")
    assert draw.mark(scope, {"answer": f'[{{"price":{region}}}]'}).is_right is is_right


def test_a_refused_order_gets_the_markets_own_reason(jump):
    order = {"do": "order", "id": "me", "side": "?side", "quantity": 3, "price": "?limit"}
    sides = [{"value": side, "text": side} for side in ("buy", "sell")]
    blanks = [
        {"name": "side", "label": "Side", "options": sides},
        {"name": "limit", "label": "Limit", "optional": True},
    ]
    send = task(kind="send", send=[order], blanks=blanks, goal="filled('me') == 3", example={})
    assert send.mark(jump, {"side": "buy", "limit": ""}).is_right
    assert "150" in send.mark(jump, {"side": "buy", "limit": "500"}).feedback
    with pytest.raises(InputError, match="Side"):
        send.mark(jump, {"side": "hold"})


def test_a_split_sends_one_order_to_each_venue():
    rest = {"do": "rest", "side": "sell", "quantity": 200}
    steps = [
        rest | {"id": "a", "venue": "TSE", "price": 1001},
        rest | {"id": "b", "venue": "J-Market", "price": 1000},
    ]
    setup = {"base_price": 1000, "phase": "continuous"}
    document = {"format": 1, "market": "routing", "setup": setup, "steps": steps}
    run = Facts.of(scenario_from(as_document(document)))
    scope = Scope(run, run.position)
    split = task(
        kind="split",
        venues=["TSE", "J-Market"],
        total="step('a').quantity + 100",
        each={"do": "direct", "side": "buy", "price": 1001},
        goal="value('me') == 300100",
        example={},
    )
    assert 'name="J-Market"' in split.widget(scope, {})
    assert split.mark(scope, {"TSE": "100", "J-Market": "200"}).is_right
    assert not split.mark(scope, {"TSE": "200", "J-Market": "100"}).is_right
    with pytest.raises(InputError, match="add up to 100"):
        split.mark(scope, {"TSE": "100"})


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("50.5, 20000", "0.7"),
        ("50.5, 100, 20000", "0.5"),
        ("50.75, 100, 20000", "1"),
        ("50.75, 100, 20100", "0"),
    ],
)
def test_a_profiles_priority_is_read_at_a_size_or_over_a_range(arguments, expected):
    scope = scope_of("optimark", "meeting-halfway")
    assert prose.plain_text(f"{{priority('Bank', {arguments})}}", scope) == expected
