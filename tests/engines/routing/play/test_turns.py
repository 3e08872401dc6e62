"""Rounds with turns, as the shipped activity has them."""

from decimal import Decimal
from itertools import pairwise

import msgspec
import pytest
from msgspec.structs import replace

from engines import routing as sor
from engines.errors import InputError
from engines.messages import Audience, Side
from engines.routing import Router, System, Venue
from engines.routing.play import GAME, offers, rivals
from engines.routing.play.contest import CONTEST, findings
from engines.routing.play.messages import TurnBegan
from engines.routing.play.settings import Settings, Ways
from engines.routing.play.turns import moves_of
from engines.simulation import messages as m
from engines.simulation.activity import read_activity
from engines.simulation.journal_format import decoders_for
from engines.simulation.records import PlayedRound
from engines.simulation.rehearsal import deal_roles, rehearse_round
from engines.simulation.round import Round
from engines.simulation.tournament import Report, Tournament
from tests.engines.routing.play.test_game import ME, direct, lines, route, seat
from tests.server import ROOT

ACTIVITY = read_activity((ROOT / "fixtures/activities/best-execution.json").read_bytes())
USUAL = 1
ALL = ACTIVITY.settings.shares


def begun(students=1, seed=1, **settings):
    """A round without robots."""
    activity = replace(
        ACTIVITY,
        roles=(replace(ACTIVITY.roles[0], at_least=0),),
        settings=replace(ACTIVITY.settings, **settings),
    )
    playing = Round(activity, USUAL, seed)
    playing.deal(deal_roles(activity, students))
    return playing


def next_turn(playing):
    playing.advance((playing.now_ms // 10_000 + 1) * 10_000 + 1000)


def until(playing, is_wanted):
    while not is_wanted(seat(playing).turn):
        next_turn(playing)
    return playing


def at_a_block(**options):
    return until(begun(**options), lambda turn: not turn.is_last)


def finished(playing):
    playing.advance(playing.length_ms)
    return PlayedRound(playing.activity, USUAL, playing.take_entries())


def standing(playing):
    return offers.standing(playing.games[0].market.view(Audience.REFEREE))


def test_a_score_starts_at_zero_and_a_charge_is_pending_until_the_order_runs_out():
    playing = until(begun(), lambda turn: turn.is_last)
    assert seat(begun()).score.total == 0
    before, wanted = seat(playing).score, seat(playing).turn.shares
    assert before.pending == -5 * wanted
    next_turn(playing)
    assert seat(playing).score.total == before.total + before.pending
    assert seat(playing).unbought == wanted


def test_the_last_clients_order_is_charged_unless_the_round_is_cut_short():
    played = finished(begun())
    orders = {event.order_number: event.shares for _entry, event in played.events(TurnBegan)}
    assert played.scores()[0].total == -5 * sum(orders.values())
    cut_short = begun()
    cut_short.advance(5000)
    cut_short.finish()
    assert cut_short.scores()[0].total == 0


@pytest.mark.parametrize("seed", [1, 2])
def test_every_way_earns_its_estimate_whoever_came_before(seed):
    playing = begun(students=10, seed=seed)
    while not playing.is_finished:
        book, wanted = standing(playing), seat(playing).turn.shares
        promised = offers.estimates(book, wanted, playing.games[0].settings) * 2
        for number, each in enumerate(promised, start=1):
            view = seat(playing, trader := f"seat-{number}")
            if view.shares_left == wanted:
                named = [offer for offer in book if offer.venue is each.venue]
                order = (
                    rivals.by_hand(view, named[0]) if named else rivals.by_router(view, each.way)
                )
                assert playing.act(trader, order).refusal is None
                after = seat(playing, trader)
                assert after.latest.result == each.gain
                assert after.shares_left == wanted - each.shares
                assert standing(playing) == book
        next_turn(playing)


def test_a_block_can_be_split_over_two_turns_with_one_order_in_each():
    playing = at_a_block()
    charged = lines(playing)["unfinished"]
    playing.act(ME, route(1000))
    assert playing.act(ME, route(1000)).refusal.reason == "one_order_per_turn"
    playing.advance(seat(playing).turn.ends_ms + 500)
    assert playing.act(ME, route(1000)).refusal.reason == "offers_just_changed"
    playing.advance(playing.now_ms + 500)
    assert playing.act(ME, route(ALL)).command.quantity == 1000
    assert playing.act(ME, route()).refusal.reason == "nothing_left_to_buy"
    next_turn(playing)
    assert lines(playing)["unfinished"] == charged


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_an_announced_seller_brings_bargains_for_the_whole_block(seed):
    playing = until(begun(seed=seed), lambda turn: turn.is_seller_due)
    playing.act(ME, m.Pass())
    next_turn(playing)
    playing.act(ME, route(ALL))
    assert seat(playing).latest.gain > 3 * (ALL - 200)


def test_a_bid_never_rests_where_a_friend_or_a_dealer_could_meet_it():
    playing = begun()
    wanted = seat(playing).shares_left
    playing.act(ME, direct(Venue.J_MARKET, ALL, Decimal(3990)))
    assert (seat(playing).market.orders, seat(playing).shares_left) == ((), wanted)
    sale = sor.Direct("new", Venue.J_MARKET, Side.SELL, 100, Decimal(3990))
    assert playing.act(ME, sale).refusal.reason == "only_cash_buys"


def test_slow_orders_meet_the_same_offers_too():
    playing = begun(students=2, delay_ms=500)
    for trader in (ME, "seat-2"):
        playing.act(trader, route(ALL, router=Router.R_CROSS))
        playing.advance(playing.now_ms + 1)
    playing.advance(1000)
    assert seat(playing).latest == seat(playing, "seat-2").latest
    assert seat(playing).latest.legs[-1].filled


def test_a_slow_order_counts_for_the_client_that_it_was_sent_for():
    playing = until(begun(delay_ms=3000), lambda turn: turn.is_last)
    playing.advance(seat(playing).turn.ends_ms - 1000)
    wanted = seat(playing).shares_left
    playing.act(ME, route(ALL, router=Router.R_CROSS))
    playing.advance(playing.now_ms + 4000)
    view = seat(playing)
    assert (view.position, view.unbought, view.shares_left) == (wanted, 0, view.turn.shares)


@pytest.mark.parametrize(
    ("stop", "start"),
    [(sor.Halt(), sor.Resume()), (sor.Outage(System.TSE), sor.Restore(System.TSE))],
)
def test_a_stopped_exchange_costs_nothing_and_the_clients_come_back(stop, start):
    playing = begun()
    playing.give(0, m.HOST, stop)
    assert playing.act(ME, route()).refusal.reason == "trading_stopped"
    playing.advance(35_000)
    assert (seat(playing).turn, seat(playing).score.total) == (None, 0)
    playing.give(0, m.HOST, start)
    next_turn(playing)
    assert playing.act(ME, route(ALL)).refusal is None
    assert seat(playing).position == seat(playing).turn.shares


@pytest.mark.parametrize(
    "lever",
    [
        m.Announce("News", Decimal(2000)),
        m.Announce("News", Decimal(-1500)),
        route(10_000),
        sor.Route("new", Side.SELL, 10_000),
        sor.Outage(System.R_CROSS),
    ],
)
def test_no_lever_keeps_a_customer_from_finishing(lever):
    playing = begun()
    playing.automate(ME, rivals.expert)
    playing.give(0, m.HOST, lever)
    playing.advance(playing.length_ms)
    assert lines(playing)["unfinished"] == 0
    assert seat(playing).position > 10_000


def test_a_latecomer_is_not_charged_for_the_order_under_way():
    playing = until(begun(), lambda turn: turn.is_last)
    playing.admit("late", "customer")
    next_turn(playing)
    assert seat(playing, "late").score.total == 0


def test_going_away_and_coming_back_earns_nothing():
    playing = until(begun(), lambda turn: turn.is_last)
    playing.act(ME, route(ALL))
    earned = seat(playing).score.total
    playing.stand_in(ME)
    playing.advance(playing.now_ms + 29_000)
    playing.hand_back(ME)
    assert seat(playing).shares_left
    assert (seat(playing).score.total, seat(playing).score.pending) == (earned, 0)
    own = [move for move in moves_of(finished(playing)) if move.way]
    assert len(own) == 1


def test_a_view_tells_nothing_of_the_dark_pool_or_of_others():
    views = []
    for dark_shares in (100, 5000):
        playing = begun(students=2)
        hidden = sor.Rest("new", Venue.R_CROSS, Side.SELL, dark_shares, Decimal(3999))
        playing.give(0, m.HOST, hidden)
        playing.act("seat-2", route(100))
        playing.act(ME, route(ALL))
        views.append(msgspec.json.encode([seat(playing), playing.games[0].public_view()]))
    assert views[0] == views[1]
    assert b"seat-2" not in views[0]


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_moves_add_up_to_the_scores_and_the_ledger(seed):
    players = {"seat-1": CONTEST.mindless_for("customer")["taps at random"]}
    played = rehearse_round(ACTIVITY, USUAL, deal_roles(ACTIVITY, 3), seed, players)
    moves = moves_of(played)
    assert sum(move.bought for move in moves) == played.ledger.shares
    for score in played.scores():
        total = sum(move.result for move in moves if move.trader == score.trader)
        assert abs(total - score.total) <= Decimal("0.5")  # a score's commission is rounded


def test_a_new_decision_comes_at_least_every_twenty_seconds():
    for index in range(1, len(ACTIVITY.rounds)):
        played = rehearse_round(ACTIVITY, index, deal_roles(ACTIVITY, 1), seed=index)
        firsts = {e.order_number: at.time_ms for at, e in reversed([*played.events(TurnBegan)])}
        times = [*sorted(firsts.values()), played.ledger.end_ms]
        assert max(later - earlier for earlier, later in pairwise(times)) <= 20_000


def test_any_prefix_of_a_journal_restores_through_json():
    entries = rehearse_round(ACTIVITY, USUAL, deal_roles(ACTIVITY, 3), seed=2).entries
    commands, events = decoders_for("routing")
    stored = [
        entry._replace(
            command=commands.decode(msgspec.json.encode(entry.command)),
            events=events.decode(msgspec.json.encode(entry.events)),
        )
        for entry in entries
    ]
    for length in (*range(1, len(stored), 37), len(stored)):
        restored = Round(ACTIVITY, USUAL, seed=2)
        restored.restore(stored[:length])
        restored.advance(restored.now_ms + 21_000)
    assert restored.scores() == entries[-1].events


@pytest.mark.parametrize("ways", [Ways.HAND, Ways.PRICE, Ways.R_CROSS])
@pytest.mark.parametrize("strategy", [rivals.regular, rivals.expert])
def test_robots_keep_to_the_ways_that_a_round_allows(ways, strategy):
    playing = begun(ways=ways)
    playing.automate(ME, strategy)
    played = finished(playing)
    assert {move.way for move in moves_of(played)} == {ways}
    assert not any(entry.refusal for entry in played.entries)


@pytest.mark.parametrize(("seconds", "problem"), [(4, "at least 5 seconds"), (11, "longer than")])
def test_a_turn_must_be_playable(seconds, problem):
    with pytest.raises(InputError, match=f"turn_seconds: .*{problem}"):
        GAME(Settings(turn_seconds=seconds), "", 10_000)


def test_the_lesson_fails_in_a_class_that_sends_only_what_the_dark_pool_can_fill():
    playing = begun(commission_bp=7)
    playing.automate(ME, rivals.each_turn(lambda _view, _chance: route(200)))
    assert [finding.holds for finding in findings([finished(playing)])] == [False, True]


def test_thought_wins_a_small_tournament():
    tournament = Tournament(replace(ACTIVITY, rounds=ACTIVITY.rounds[1:2]), CONTEST, students=20)
    assert Report(tournament, [tournament.trial(1)]).misses() == []
