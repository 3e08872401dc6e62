from decimal import Decimal
from itertools import pairwise
from re import findall

import pytest

from engines.messages import Audience, Side
from engines.optimark import Cycle, Profile, Region, Setup, events
from engines.scenario import Scenario
from marketlab.kit.registry import market_named
from marketlab.markets.optimark.cards import MAX_CARDS
from marketlab.markets.optimark.charts import surface_chart
from marketlab.markets.optimark.manifest import MANIFEST
from marketlab.markets.optimark.picture import Scene
from marketlab.paths import FIXTURES
from tests.engines.optimark.builders import random_scenario

SLUGS = sorted(path.stem for path in (FIXTURES / "scenarios" / "optimark").glob("*.json"))


def timeline_of(slug):
    return MANIFEST.timeline(market_named("optimark").scenario(slug))


def moments(timeline, *viewer_and_options):
    return [timeline.moment(at, *viewer_and_options) for at in range(timeline.length + 1)]


def first_with(kind, slug):
    shown = moments(timeline_of(slug))
    return next(each for each in shown if any(isinstance(event, kind) for event in each.events))


def assert_draws(moment):
    assert "om-detail" in MANIFEST.draw(moment, interactive=True)
    assert len(MANIFEST.sandbox.stage(moment)["editor"].rows) == 8


@pytest.mark.parametrize("slug", SLUGS)
def test_every_position_of_a_shipped_scenario_draws(slug):
    for moment in moments(timeline_of(slug), Audience.REFEREE, {"surface": "on"}):
        assert_draws(moment)


@pytest.mark.parametrize("seed", range(12))
def test_random_scenarios_draw_for_any_viewer_and_options(seed):
    viewer = (Audience.REFEREE, Audience.REFEREE, Audience.PUBLIC, "ann")[seed % 4]
    options = {"surface": "<junk>", "focus": ("p2", "\0?", "")[seed % 3]}
    for moment in moments(MANIFEST.timeline(random_scenario(seed)), viewer, options):
        assert_draws(moment)
        if pair := Scene(moment).negotiation:
            cells = [cell for _price, row in pair.tables[-1].rows for cell in row]
            (winner,) = [Decimal(cell.text) for cell in cells if cell.wins]
            assert winner == pair.trade.mutual_priority == max(Decimal(c.text) for c in cells)


@pytest.mark.parametrize(
    "profile",
    [
        Profile("<b>", Side.BUY, (Region(Decimal(1), 10**9), Region(Decimal(10**6), 100))),
        Profile("<b>", Side.SELL, (Region(Decimal(1), 500, priority=Decimal(0)),)),
        Profile("<b>", Side.SELL, (Region(Decimal(-3), 500),)),
        Profile(
            "<b>",
            Side.SELL,
            tuple(Region(Decimal(n), n * 200, n * 200) for n in range(1, 400)),
            cap=70_000,
        ),
    ],
)
def test_extreme_profiles_draw_and_names_stay_text(profile):
    timeline = MANIFEST.timeline(Scenario("optimark", Setup(Decimal(1)), (profile, Cycle())))
    for moment in moments(timeline, Audience.REFEREE, {"surface": "on"}):
        assert_draws(moment)
        assert "<b><b>" not in MANIFEST.draw(moment)


def test_a_crowd_is_drawn_within_bounds():
    crowd = [Profile(f"b{n}", Side.BUY, (Region(Decimal(9), 100),)) for n in range(300)]
    seller = Profile("s", Side.SELL, (Region(Decimal(9), 30_000),))
    timeline = MANIFEST.timeline(Scenario("optimark", Setup(Decimal(1)), (seller, *crowd, Cycle())))
    for position in (301, 310, timeline.length):
        html = MANIFEST.draw(timeline.moment(position))
        assert html.count('<li class="om-trader') == MAX_CARDS
        assert "291 more not drawn" in html
        assert len(html) < 40_000


def test_counterparties_stack_up_and_the_better_price_falls_short():
    shown = Scene(first_with(events.NoBetterPrice, "example-1-a")).aggregation
    filled, better = shown.bars
    assert [(part.id, part.width) for part in filled.segments] == [
        ("C", "10.00%"),
        ("CQS", "10.00%"),
        ("A", "50.00%"),
        ("B", "30.00%"),
    ]
    assert (better.fills, better.verdict) == (False, "Only 70,000 there")
    buyers, sellers = ([line.state for line in queue.lines] for queue in shown.queues)
    assert (buyers, sellers) == (["taken"] * 4, ["attracts", ""])


def test_the_picture_does_not_give_away_the_next_beat():
    html = MANIFEST.draw(first_with(events.QueuesRanked, "example-1-a"))
    assert "Buyers in line" in html
    assert not findall('data-state="\\w|<circle|badge good|<button', html)


def test_the_result_names_those_left_out():
    notes = Scene(first_with(events.CycleEnded, "example-2-bb")).outcome.notes
    assert notes[0].text.startswith("C, B did not trade")
    assert [note.parties for note in notes if note.warns] == [["CQS", "C"]]


def test_the_public_sees_trades_but_no_profile():
    drawn = [
        MANIFEST.draw(each) for each in moments(timeline_of("meeting-halfway"), Audience.PUBLIC)
    ]
    assert not findall("Fund|Bank|om-grid|om-cells", "".join(drawn))
    assert "20,000 shares traded" in drawn[-1]


def test_the_surface_peaks_at_the_negotiated_trade():
    chart = surface_chart(Scene(first_with(events.Negotiated, "meeting-halfway")))
    surface, trade = chart.figure["data"]
    row, column = surface["y"].index(50.5), surface["x"].index(20_000)
    assert surface["z"][row][column] == max(map(max, surface["z"])) == trade["z"][0] == 0.56


def test_lightness_rises_with_priority():
    tokens = (FIXTURES.parent / "static" / "css" / "tokens.css").read_text()
    colours = [bytes.fromhex(code) for code in findall(r"--priority-\d+: #(\w{6})", tokens)]
    light = [0.2126 * r**2.2 + 0.7152 * g**2.2 + 0.0722 * b**2.2 for r, g, b in colours]
    assert len(light) == 11
    assert all(darker < lighter for darker, lighter in pairwise(light))


def test_a_previewed_profile_makes_way_for_the_cycle():
    shown = moments(timeline_of("example-1-a"), Audience.REFEREE, {"preview": "C"})
    scenes = [Scene(moment) for moment in shown]
    waiting = [scene for scene in scenes if scene.phase == "waiting"]
    assert waiting[-1].close_up.profile.id == "C"
    assert {scene.close_up for scene in scenes if scene.phase != "waiting"} == {None}
