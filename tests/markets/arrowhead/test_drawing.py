from decimal import Decimal
from random import Random

import pytest
from django.template.loader import render_to_string

from engines import arrowhead as tse
from engines.messages import Audience, Cancel, Side, Wait
from engines.scenario import Scenario
from marketlab.kit.registry import market_named
from marketlab.markets.arrowhead import latency
from marketlab.markets.arrowhead.forms import PHASE_STEPS
from marketlab.markets.arrowhead.ladder import ROWS
from marketlab.markets.arrowhead.manifest import MANIFEST
from marketlab.markets.arrowhead.mid_turn import view_after
from marketlab.markets.arrowhead.stage import VIEWS
from marketlab.paths import FIXTURES
from marketlab.sandbox.playhead import Playhead

SHIPPED = sorted(path.stem for path in (FIXTURES / "scenarios" / "arrowhead").glob("*.json"))


def shipped(slug):
    return MANIFEST.timeline(market_named("arrowhead").scenario(slug))


def at_end(slug, **options):
    timeline = shipped(slug)
    return timeline.moment(timeline.length, options=options)


def stage_html(timeline, position, **options):
    context = Playhead("", timeline, position, options).context()
    return render_to_string(context["stage_template"], context)


def random_run(seed, length=30):
    chance = Random(seed)
    base = chance.choice([2, 100, 2990])
    setup = tse.Setup(
        chance.choice(list(tse.Rules)), Decimal(base), 1, phase=chance.choice(list(tse.Start))
    )

    def step(number):
        earlier = f"<i>{chance.randrange(number + 1)}"
        price = chance.choice([None, *[Decimal(base + chance.randint(-12, 12))] * 4])
        size, side = chance.randint(1, 9), chance.choice(list(Side))
        condition = chance.choice([None] * 12 + list(tse.Condition))
        order = tse.Order(f"<i>{number}", side, size, price, condition, chance.choice("ABC"))
        others = [
            Cancel(earlier),
            tse.Amend(earlier, price, chance.choice([None, 1])),
            Wait(Decimal(chance.choice([3, 60, 400]))),
            chance.choice(list(PHASE_STEPS.values()))[0](),
        ]
        return chance.choice([order] * 8 + others)

    return MANIFEST.timeline(Scenario("arrowhead", setup, tuple(map(step, range(length)))))


@pytest.mark.parametrize("slug", SHIPPED)
def test_every_position_of_a_shipped_scenario_is_drawn(slug):
    timeline = shipped(slug)
    for position in range(timeline.length + 1):
        assert stage_html(timeline, position).count('data-side="buy"') == ROWS + 1
        assert "<button" not in MANIFEST.draw(timeline.moment(position, Audience.PUBLIC))


@pytest.mark.parametrize("seed", range(10))
def test_random_runs_are_drawn_in_every_view_with_names_as_text(seed):
    timeline, chance = random_run(seed), Random(seed)
    for position in range(timeline.length + 1):
        view = chance.choice(["book", "auction", "auction", "rules"])
        viewer = chance.choice(["", "", "public", "trader:A"])
        html = stage_html(timeline, position, view=view, viewer=viewer)
        assert 'class="tse' in html
        assert "<i>" not in html


@pytest.mark.parametrize("junk", ["", "-1", "0", "²", "1e999", "9" * 5000, "<i>", "0.05"], ids=len)
def test_junk_options_are_drawn(junk):
    for view in (*VIEWS, junk):
        html = stage_html(shipped("jump"), 3, view=view, delay=junk, seed=junk, price=junk)
        assert 'class="tse' in html
        assert "<i>" not in html


@pytest.mark.parametrize("seed", range(60))
def test_a_turns_events_lead_from_the_engines_book_before_to_its_book_after(seed):
    scenario = random_run(seed, 50).scenario
    market = scenario.new_market()
    for step in scenario.steps:
        before = market.view(Audience.REFEREE)
        drawn, real = view_after(before, step, market.apply(step)), market.view()
        assert (drawn.buys, drawn.sells, drawn.last) == (real.buys, real.sells, real.last)


def test_slow_motion_shows_a_sweep_one_price_at_a_time_on_a_still_ladder():
    timeline = shipped("jump")
    start = timeline.position_after(5)
    for viewer in (Audience.REFEREE, Audience.PUBLIC):
        ladders = [
            MANIFEST.sandbox.picture(timeline.moment(start + n, viewer))["ladder"] for n in range(5)
        ]
        assert [each.rows[0].sell.total for each in ladders] == ["10", "8", "3", "2", ""]
        assert len({tuple(row.price for row in each.rows) for each in ladders}) == 1


def test_a_wide_book_shows_its_best_prices_and_sums_the_rest():
    setup = tse.Setup(tse.Rules.TODAY, Decimal(2000), 1, phase=tse.Start.CONTINUOUS)
    orders = [tse.Order(f"s{n}", Side.SELL, 1, Decimal(2001 + n)) for n in range(300)]
    orders.append(tse.Order("far", Side.BUY, 7, Decimal(1600)))
    timeline = MANIFEST.timeline(Scenario("arrowhead", setup, tuple(orders)))
    ladder = MANIFEST.sandbox.picture(timeline.moment(timeline.length))["ladder"]
    lowest = ladder.rows[-1]
    assert (len(ladder.rows), ladder.over) == (ROWS, "289")
    assert (lowest.price, lowest.buy.size, lowest.follows_gap) == ("1,600", "7", True)


def test_the_same_order_is_run_to_its_end_under_each_rule_set():
    columns = MANIFEST.sandbox.stage(at_end("stop-at-k", view="rules"))["columns"]
    assert [[row["time_ms"] // 1000 for row in column["tape"]] for column in columns] == [
        [0, 3, 6, 9, 12],
        [0, 0, 0, 0, 0, 60],
        [0, 0, 0, 0, 0, 60],
    ]


def test_the_auction_view_goes_back_to_the_book_that_opened():
    rows = MANIFEST.sandbox.stage(at_end("open-then-zaraba", view="auction"))["curves"]["rows"]
    checks = {row["price"]: [check.is_met for check in row["checks"]] for row in rows}
    assert [(row["price"], row["volume"]) for row in rows if row["is_valid"]] == [("500", "1,600")]
    assert (checks["502"], checks["501"]) == ([False, False, True], [True, False, True])


@pytest.mark.parametrize(
    ("slug", "turns"),
    [
        ("allocation-2009", {"A": [1, 4, 7, 10, 13, *range(16, 31)], "C": [3, 6, 9, 12, 15]}),
        ("stop-allocation", {"A": [1], "D": [2], "C": [3], "B": [4], "E": []}),
    ],
)
def test_an_allocation_is_told_unit_by_unit(slug, turns):
    rows = MANIFEST.sandbox.picture(at_end(slug))["allocation"]["rows"]
    assert {row["name"]: row["turns"] for row in rows if row["name"] in turns} == turns


def test_with_no_delay_you_get_what_you_saw():
    result = latency.saw_and_got(latency.DEFAULT_SEED, 0)
    assert result["saw"] == result["got"]
    assert (result["extra"], result["filled_at_limit"]) == (0, latency.QUANTITY)


def test_a_delay_can_cost_or_save_and_the_order_always_fills():
    seeds = range(1, latency.MAX_SEED + 1)
    late = [latency.attempt(seed, latency.MAX_DELAY_MS).trades for seed in seeds]
    assert {sum(trade.quantity for trade in trades) for trades in late} == {latency.QUANTITY}
    prices = [trades[0].price for trades in late]
    assert min(prices) < latency.SETUP.base_price < max(prices)


def test_the_look_up_sets_the_years_side_by_side():
    rows = MANIFEST.sandbox.stage(at_end("jump", view="lookup", price="２,００１"))["lookup"][
        "rows"
    ]
    assert [(row["tick"], row["on_tick"], row["width"]) for row in rows] == [
        ("5", False, "400"),
        ("1", True, "500"),
        ("1", True, "500"),
        ("0.5", True, "500"),
    ]


@pytest.mark.parametrize(
    ("options", "has_guides"),
    [
        ({}, True),
        ({"asking": "on"}, False),
        ({"asking": "on", "guides": "on"}, True),
        ({"guides": "off"}, False),
    ],
)
def test_an_open_question_is_not_answered_by_the_curves_or_the_lines(options, has_guides):
    opening = shipped("opening-price")
    before_the_bell = opening.moment(opening.position_after(12), options=options)
    assert ("tse-curves" in MANIFEST.draw(before_the_bell)) is has_guides
    assert ("K quote above" in MANIFEST.draw(at_end("jump", **options))) is has_guides


def test_a_quote_that_cannot_move_promises_no_next_step():
    assert "Next step" in MANIFEST.draw(at_end("crawl"))
    assert "Next step" not in MANIFEST.draw(at_end("special-quote-stops-at-the-bid"))


def plain_picture(*steps):
    setup = tse.Setup(tse.Rules.ARROWHEAD, Decimal(100), 1, phase=tse.Start.CONTINUOUS)
    timeline = MANIFEST.timeline(Scenario("arrowhead", setup, steps))
    return MANIFEST.sandbox.picture(timeline.moment(timeline.length, options={"book": "plain"}))


def test_the_plain_book_lists_a_queue_in_the_order_in_which_it_trades():
    picture = plain_picture(
        tse.Order("moved", Side.BUY, 1, Decimal(98)),
        tse.Order("first", Side.BUY, 5, Decimal(99)),
        tse.Order("second", Side.BUY, 4, Decimal(99)),
        tse.Amend("moved", Decimal(99)),
        tse.Order("seller", Side.SELL, 2),
    )
    (best,) = (row for row in picture["plain"]["rows"] if row["is_bid"])
    assert best["buys"] == [
        ("first", "2", True),
        ("first", "3", False),
        ("second", "4", False),
        ("moved", "1", False),
    ]


def test_the_plain_book_gives_way_to_the_full_one_under_a_special_quote():
    assert plain_picture(tse.Order("buyer", Side.BUY, 1))["status"].quote is tse.QuoteKind.SPECIAL
