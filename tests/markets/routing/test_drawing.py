from decimal import Decimal

import pytest
from django.template.loader import render_to_string

from engines import routing as sor
from engines.messages import Audience, Side
from engines.routing import Venue
from marketlab.kit.registry import market_named
from marketlab.markets.routing import books, flow, panels
from marketlab.markets.routing.journey import latest_journey
from marketlab.markets.routing.manifest import MANIFEST
from marketlab.paths import FIXTURES
from marketlab.sandbox.playhead import Playhead
from tests.engines.routing.scenarios import random_scenario

SHIPPED = sorted(path.stem for path in (FIXTURES / "scenarios" / "routing").glob("*.json"))


def shipped(slug):
    return MANIFEST.timeline(market_named("routing").scenario(slug))


def at_end(slug, viewer=Audience.REFEREE):
    timeline = shipped(slug)
    return timeline.moment(timeline.length, viewer)


def savings(moment):
    return [way.get("saving") for way in panels.comparison(moment, latest_journey(moment))]


def assert_every_position_draws(timeline, **options):
    for position in range(timeline.length + 1):
        context = Playhead("", timeline, position, options).context()
        html = render_to_string(context["stage_template"], context)
        assert html.count("<tr") == books.FACING_ROWS + books.OTHER_ROWS + 3


@pytest.mark.parametrize("slug", SHIPPED)
def test_shipped_scenarios_draw_with_a_steady_number_of_rows(slug):
    assert_every_position_draws(shipped(slug))


@pytest.mark.parametrize("seed", range(8))
def test_random_days_draw_for_any_viewer(seed):
    viewer = ("", "public", "trader:ann", "<junk>")[seed % 4]
    timeline = MANIFEST.timeline(random_scenario(seed, length=45))
    assert_every_position_draws(timeline, viewer=viewer, compare="\0")


def test_every_example_opens_with_its_customers_order_still_to_come():
    for example in MANIFEST.sandbox.gallery:
        timeline = shipped(example.slug)
        assert latest_journey(timeline.moment(timeline.position_after(example.opens_after))) is None
        assert latest_journey(timeline.moment(timeline.length)).receipt


@pytest.mark.parametrize(
    ("slug", "expected"),
    [
        # On the TSE alone it pays 4,002,700 and 800.54 of commission.
        ("seven-venues", ["+1,900", "+1,501", "0"]),
        ("price-of-free", ["+1,900", "+1,501", "0"]),
        ("free-wins", ["+1,902", "+4,703", "0"]),
        ("missed-part", ["+860", "+1,501", "0"]),
    ],
)
def test_the_three_ways_are_compared_with_commission(slug, expected):
    assert savings(at_end(slug)) == expected


def test_the_split_shows_before_any_trade_and_gives_nothing_away():
    timeline = shipped("seven-venues")
    moment = timeline.moment(timeline.position_after(14) + 1)
    journey = latest_journey(moment)
    assert journey.sent == {"J-Market": 400, "JAX": 200, "Cboe Alpha": 100, "TSE": 300}
    assert savings(moment) == [None] * 3
    assert "✓" not in MANIFEST.draw(moment)


def test_a_book_empties_trade_by_trade():
    timeline = shipped("seven-venues")
    _view, depth = books.books_at(timeline.moment(timeline.position_after(14) + 2))
    assert depth[Side.SELL][Venue.J_MARKET] == {}
    assert depth[Side.SELL][Venue.JAX] == {Decimal("4000.6"): 200}


def test_the_public_sees_neither_dark_orders_nor_a_replay_of_them():
    moment = at_end("seven-venues", Audience.PUBLIC)
    assert not any(row.cells[-1].waiting for row in MANIFEST.sandbox.picture(moment)["rows"])
    assert any(
        row.cells[-1].waiting for row in MANIFEST.sandbox.picture(at_end("seven-venues"))["rows"]
    )
    assert savings(at_end("seven-venues", "Your order")) == [None] * 3


def test_the_checklist_names_the_one_failure_with_its_prices():
    checks = MANIFEST.sandbox.picture(at_end("new-high"))["checks"]
    failed = [(str(each.label), each.comparison) for each in checks if each.passed is False]
    assert failed == [("No higher than today's high", "4,001.2 > 4,000")]
    assert len(checks) == len(sor.Criterion)


def test_ribbons_are_as_wide_as_their_parts():
    drawn = flow.ribbons({Venue.TSE: 300, Venue.JAX: 100})
    assert [(each.venue, each.path.split("h")[1][:2]) for each in drawn] == [
        (Venue.JAX, "22"),
        (Venue.TSE, "66"),
    ]
