import json
from decimal import Decimal

import msgspec
import plotly.graph_objects
import pytest
from django.template.loader import render_to_string

from engines.arrowhead import Amend, Halt, Resume
from engines.arrowhead.play.outcomes import gains_of
from engines.messages import Cancel
from engines.simulation.messages import HOST
from engines.simulation.rehearsal import rehearse
from marketlab.markets.arrowhead.live import LIVE
from tests.engines.arrowhead.play.test_game import (
    BELL,
    BROKERS,
    NEWS,
    OWNERS,
    buy,
    played,
    sell,
    without_robots,
)


def drawn(part, view):
    context = LIVE.public(view) if part == "market" else LIVE.own(view)
    return render_to_string(f"markets/arrowhead/live/{part}.html", context | {"live": LIVE})


def test_answers_are_plain_and_name_no_ids():
    playing = without_robots(BELL, 2, OWNERS)

    def answer(actor, command):
        return LIVE.answer(playing.give(0, actor, command), playing.games[0])

    assert answer("s", sell(1, 152)) == "Your order to sell 1 share at ¥152 or more is waiting."
    assert answer("s", Amend("o1", Decimal(151))) == "Your order is now at ¥151."
    assert answer("b", buy(2, 151)) == (
        "You bought 1 share at ¥151. Your order to buy 1 share at ¥151 or less is waiting."
    )
    assert answer("b", buy(2)) == "You can order at most 1 share more."
    assert answer("b", sell(1)) == "In this round you can only buy."
    assert answer("s", Cancel("o1")) == "That order has already traded or been cancelled."
    assert answer(HOST, Resume()) == "Trading is not halted, so there is nothing to resume."
    assert answer(HOST, Halt()) == "Trading is halted. Orders still gather."
    assert answer(HOST, Halt()) == "Trading is already halted."
    assert answer(HOST, Resume()) == "The halt is over."


def test_a_value_is_drawn_only_for_its_owner():
    playing = without_robots(BELL, 1, OWNERS)
    game = playing.games[0]
    game.accounts["s"].brief = {"worths": "117 118 119"}
    playing.act("s", sell(1, 151))
    assert "Worth ¥117" in drawn("own", game.seat_view("s"))
    others = drawn("market", game.public_view()) + drawn("own", game.seat_view("b"))
    assert "117" not in others
    assert "o1" not in others


def test_a_k_quote_is_drawn_with_the_time_that_it_ends():
    playing = without_robots(NEWS, 2, BROKERS)
    for price in (154, 158, 162):
        playing.give(0, HOST, sell(1, price))
    playing.advance(20_000)
    playing.act("b", buy(3))
    market = drawn("market", playing.games[0].public_view())
    assert "Sequential quote (K) at ¥160" in market
    assert 'data-ends-ms="80000"' in market
    assert "Paid ¥156" in drawn("own", playing.games[0].seat_view("b"))


@pytest.mark.parametrize(("plan", "count"), [(BELL, 4), (NEWS, 2)])
def test_slides_hold_valid_charts_and_whole_tables_with_several_groups(plan, count):
    rounds = rehearse(msgspec.structs.replace(plan, group_size=4), 10, seed=1)[1:]
    slides = LIVE.slides(rounds)
    assert len(slides) == count
    for exhibit in (exhibit for slide in slides for exhibit in slide.exhibits):
        assert {len(row) for row in exhibit.table.rows} == {len(exhibit.table.headings)}
        plotly.graph_objects.Figure(json.loads(json.dumps(exhibit.figure)))
    assert all(gains.won <= gains.possible for gains in map(gains_of, rounds))


def test_slides_say_so_when_nothing_traded():
    quiet = played(without_robots(BELL, 1, OWNERS))
    curves, gain = LIVE.slides([quiet])
    assert curves.finding.endswith("Nothing traded.")
    assert gain.finding.startswith("Trading won 0% of")
    quiet = played(without_robots(NEWS, 1, BROKERS))
    assert LIVE.slides([quiet])[0].finding == "No trade went past what a share was worth."
    assert LIVE.measures(quiet)["Shares left unfinished"] == "10"
