import json
import re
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
from marketlab.kit.money import YEN, money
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
from tests.engines.arrowhead.play.test_periods import DAYS, HEADLINES, false_rumour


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


@pytest.mark.parametrize(("plan", "count"), [(DAYS, 4), (HEADLINES, 3)])
def test_a_class_of_periods_gets_whole_slides_and_a_costliest_decision(plan, count):
    plan = msgspec.structs.replace(plan, group_size=4, rounds=plan.rounds[1:3])
    rounds = rehearse(plan, 8, seed=1)
    slides = LIVE.slides(rounds)
    assert len(slides) == count
    for exhibit in (exhibit for slide in slides for exhibit in slide.exhibits):
        assert {len(row) for row in exhibit.table.rows} == {len(exhibit.table.headings)}
        plotly.graph_objects.Figure(json.loads(json.dumps(exhibit.figure)))
    decisions = LIVE.costliest_decisions(rounds[0])
    assert decisions and all(t.startswith("seat-") and d.cost > 0 for t, d in decisions.items())
    assert {finding.name for finding in LIVE.contest.findings(rounds)} <= set(LIVE.finding_words)


def test_slides_about_periods_say_so_when_nobody_acts():
    days, headlines = (
        without_robots(*each) for each in ((DAYS, 1, OWNERS), (HEADLINES, 1, BROKERS))
    )
    for playing in (days, headlines):
        playing.advance(playing.length_ms)
    assert LIVE.slides([played(days)])[-1].finding == "Nothing traded."
    assert LIVE.slides([played(headlines)])[-1].finding == "Nobody sent an order at any price."


def test_the_phone_offers_exactly_the_contests_buttons_with_their_gains():
    playing = without_robots(HEADLINES, 2, BROKERS)
    headline = false_rumour(playing).headline
    view = playing.games[0].seat_view("b")
    page = drawn("own", view)
    sent = [json.loads(each) for each in re.findall(r"data-command='(.*?)'", page, re.DOTALL)]
    assert sent[0] == {"do": "pass"}
    assert [each.get("price") for each in sent[1:]] == [
        order.price and str(order.price) for (order,) in LIVE.contest.buttons(view)
    ]
    assert f"{money(headline.change + 2, YEN, is_signed=True)} / +¥2" in page
    assert "Rumour · true 1 time in 5" in drawn("market", playing.games[0].public_view())


def test_an_order_beyond_a_value_is_told_what_would_do():
    playing = without_robots(DAYS, 1, OWNERS)
    worth = playing.games[0].seat_view("s").task.worth
    answer = LIVE.answer(playing.act("s", sell(1)), playing.games[0])
    assert answer == f"A share is worth ¥{worth} to you, so name a limit of ¥{worth} or more."
