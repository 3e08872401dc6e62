"""Rounds without turns, as release 1's activity file has them."""

from decimal import Decimal
from hashlib import sha256
from statistics import mean

import msgspec
import pytest
from msgspec.structs import replace

from engines import routing as sor
from engines.errors import InputError
from engines.messages import Audience, Side
from engines.routing import Router, System, Venue
from engines.routing.play import GAME, robots
from engines.routing.play.settings import Settings
from engines.routing.play.view import Leg
from engines.simulation import messages as m
from engines.simulation.activity import read_activity
from engines.simulation.journal_format import decoders_for
from engines.simulation.rehearsal import deal_roles, rehearse, rehearse_round
from engines.simulation.round import Round
from tests.server import ROOT

ACTIVITY = read_activity(
    (ROOT / "fixtures/stored/activities/release-1/best-execution.json").read_bytes()
)
PRACTICE, HAND, PRICE, FREE, SLOW = range(5)
ME = "seat-1"


def begun(index=PRACTICE, students=1, **settings):
    """A round without robots, and by default without delays."""
    activity = replace(
        ACTIVITY,
        roles=(replace(ACTIVITY.roles[0], at_least=0),),
        settings=replace(ACTIVITY.settings, **({"delay_ms": 0} | settings)),
        group_size=0,
    )
    playing = Round(activity, index, seed=1)
    playing.deal(deal_roles(activity, students))
    return playing


def route(quantity=500, **more):
    return sor.Route("new", Side.BUY, quantity, **more)


def direct(venue, quantity=500, price=None, **more):
    return sor.Direct("new", venue, Side.BUY, quantity, price, **more)


def seat(playing, trader=ME):
    return playing.games[0].seat_view(trader)


def lines(playing):
    return {line.kind: line.amount for line in seat(playing).score.lines}


def test_a_score_counts_improvement_slippage_commission_and_what_is_left():
    playing = begun()
    playing.act(ME, direct(Venue.TSE, 1000))  # 400 at 4,002, 400 at 4,003 and 200 at 4,004
    playing.give(0, m.HOST, sor.Rest("new", Venue.J_MARKET, Side.SELL, 100, Decimal(3990)))
    playing.act(ME, direct(Venue.J_MARKET, 100, Decimal(3990)))  # the benchmark is now 4,004
    assert lines(playing) == {
        "improvement": 1400,
        "slippage": -800,
        "commission": -880,
        "unfinished": -39_000,
    }


def test_the_score_agrees_with_the_routers_own_receipt():
    playing = begun()
    *_events, receipt = (e for e in playing.act(ME, route()).events if isinstance(e, sor.Receipt))
    assert lines(playing)["improvement"] == receipt.improvement > 0


@pytest.mark.parametrize(
    ("index", "order", "reason"),
    [
        (HAND, route(), "not_this_way"),
        (PRICE, route(router=Router.R_CROSS), "not_this_way"),
        (FREE, direct(Venue.TSE), "not_this_way"),
        (FREE, route(router=Router.R_CROSS, margin=True), "only_cash_buys"),
        (HAND, direct(Venue.TSE, zero_plan=True), "only_cash_buys"),
        (PRICE, sor.Route("new", Side.SELL, 100), "only_cash_buys"),
        (PRICE, route(150), "not_whole_units"),
        (HAND, direct(Venue.JAX, price=Decimal(4000)), "venue_not_direct"),
    ],
)
def test_a_refused_order_is_not_counted(index, order, reason):
    playing = begun(index)
    assert playing.act(ME, order).refusal.reason == reason
    assert seat(playing).orders_left == 10


def test_nobody_buys_more_than_their_brief_or_sends_more_orders():
    playing = begun(students=2, orders=2, delay_ms=5000)
    playing.act(ME, route(4000, router=Router.R_CROSS))
    assert playing.act(ME, route(10**9)).command.quantity == 1000
    assert playing.act(ME, route()).refusal.reason == "nothing_left_to_buy"
    refusals = [playing.act("seat-2", route(100)).refusal for _order in range(3)]
    assert [each and each.reason for each in refusals] == [None, None, "orders_used_up"]


def test_a_bid_that_misses_is_taken_back():
    playing = begun()
    playing.act(ME, direct(Venue.J_MARKET, price=Decimal(3990)))
    assert seat(playing).shares_left == 4500
    playing.advance(1000)
    assert (seat(playing).shares_left, seat(playing).orders_left) == (5000, 9)


def test_a_part_for_a_venue_that_goes_down_is_shown_as_missed():
    playing = begun(delay_ms=500)
    playing.act(ME, route(router=Router.R_CROSS))
    playing.give(0, m.HOST, sor.Outage(System.R_CROSS))
    playing.advance(500)
    assert seat(playing).latest.legs == (
        Leg(Venue.TSE, 500),
        Leg(Venue.R_CROSS, 0, 500),
    )


def test_an_order_waits_out_a_halt_and_the_dealers_return():
    playing = begun()
    playing.give(0, m.HOST, sor.Halt())
    playing.act(ME, route())
    playing.advance(5000)
    assert seat(playing).position == 0
    playing.give(0, m.HOST, sor.Resume())
    playing.advance(15_000)
    assert seat(playing).position == 500
    assert all(each.sells for each in seat(playing).market.venues[:-1])


@pytest.mark.parametrize("change", [30, -30, 2000, -1500])
def test_prices_follow_the_news_and_everyone_can_still_finish(change):
    playing = begun()
    playing.automate(ME, robots.steady)
    playing.give(0, m.HOST, m.Announce("News", Decimal(change)))
    playing.advance(1000)
    assert (seat(playing).market.tse.sells.levels[0].price - 4002) * change >= 29 * abs(change)
    playing.advance(playing.length_ms)
    assert seat(playing).position == 5000


def test_views_hold_no_dark_offer_and_nobody_elses_order():
    playing = begun(students=2, delay_ms=5000)
    playing.act("seat-2", route())
    game = playing.games[0]
    assert game.public_view(Audience.REFEREE).market.venues[-1].sells
    for view in (game.public_view(), game.seat_view(ME)):
        assert view.market.venues[-1].sells == view.market.orders == ()
        assert b"seat-2" not in msgspec.json.encode(view)


def test_any_prefix_of_a_journal_restores_through_json():
    entries = rehearse_round(ACTIVITY, PRACTICE, deal_roles(ACTIVITY, 3), seed=2).entries
    commands, events = decoders_for("routing")
    stored = [
        entry._replace(
            command=commands.decode(msgspec.json.encode(entry.command)),
            events=events.decode(msgspec.json.encode(entry.events)),
        )
        for entry in entries
    ]
    for length in (*range(1, len(stored), 61), len(stored)):
        restored = Round(ACTIVITY, PRACTICE, seed=2)
        restored.restore(stored[:length])
        restored.advance(restored.now_ms + 2000)
    assert restored.scores() == entries[-1].events


def test_in_one_large_market_everyone_trades_and_latecomers_too():
    playing = begun(students=300)
    playing.admit("late", "customer")
    for trader in playing.group_of:
        playing.act(trader, route())
    assert {score.position for score in playing.scores()} == {500}


def test_shares_must_be_whole_units():
    with pytest.raises(InputError, match="shares: shares trade in units of 100"):
        GAME(Settings(shares=150), "", 1000)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_price_router_beats_the_free_one_and_care_beats_haste(seed):
    roles = deal_roles(ACTIVITY, 6)
    players = {"seat-1": robots.sensible, "seat-2": robots.careless}
    typical = {}
    for index in (HAND, PRICE, FREE):
        scores = rehearse_round(ACTIVITY, index, roles, seed, players).scores()
        sensible, careless, *steady = (score.total for score in scores)
        assert sensible > careless
        typical[index] = mean(steady)
    assert typical[PRICE] > typical[FREE] > typical[HAND]


@pytest.mark.parametrize(("seed", "digest"), [(1, "0dc463f56b7c2267"), (2, "bccae0f1133fae99")])
def test_the_journals_are_those_that_release_1_wrote(seed, digest):
    journals = [played.entries for played in rehearse(ACTIVITY, 2, seed)]
    written = msgspec.json.encode(journals).replace(b',"pending":"0"', b"")  # a later field
    assert sha256(written).hexdigest().startswith(digest)
