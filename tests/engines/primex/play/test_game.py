from decimal import Decimal

import msgspec
import pytest
from msgspec.structs import replace

from engines.messages import Cancel, Side
from engines.primex import Match, Order, Pri, Quote, Respond
from engines.primex.play import messages as no
from engines.primex.refusals import NoSuchAuction
from engines.simulation.journal_format import decoders_for
from engines.simulation.messages import Announce, Entry, Extend, MoveValue
from engines.simulation.rehearsal import deal_roles, rehearse_round
from engines.simulation.round import Round
from tests.engines.primex.play.builders import QuietRound, released, shipped


def test_the_first_response_trades_and_a_better_one_is_too_late():
    playing = QuietRound()
    auction = playing.auction()
    playing.respond("ann", auction, offset=1)
    assert isinstance(playing.respond("bob", auction, offset=3).refusal, NoSuchAuction)
    assert playing.lines("ann") == {"spread": 20, "fees": -5}
    assert playing.game.score("ann").position == -500


def test_nobody_takes_more_than_a_lot_of_one_auction_even_by_its_order_id():
    playing = QuietRound()
    auction = playing.auction(quantity=1500)
    playing.respond("ann", auction, quantity=400)
    assert playing.respond("ann", auction).refusal == no.PastShareOfAuction("o4", 500, 100)
    assert playing.act("bob", Respond("", auction, all=True)).refusal.room == 500
    assert isinstance(playing.respond("ann", "o2").refusal, NoSuchAuction)


def test_the_position_limit_counts_hidden_offers_and_leaves_the_way_back_open():
    playing = QuietRound(indications=True, position_limit=3000)
    auction = playing.auction(min_improvement=1)
    playing.act("ann", Pri("", Side.SELL, 3000, 0))
    assert playing.respond("ann", auction, 1).refusal == no.PastPositionLimit(
        "o4", Side.SELL, 3000, 0
    )
    assert isinstance(playing.act("ann", Pri("", Side.SELL, 1000, 3)).refusal, no.AlreadyIndicating)
    assert playing.act("ann", Pri("", Side.BUY, 3000, 0)).refusal is None


def test_the_best_indication_trades_although_it_came_later():
    playing = QuietRound(indications=True)
    playing.act("ann", Pri("", Side.SELL, 2000, 1))
    playing.act("bob", Pri("", Side.SELL, 2000, 2))
    playing.host(Order("", Side.BUY, 500))
    assert [playing.game.score(name).position for name in ("ann", "bob")] == [0, -500]


def test_a_round_refuses_what_it_has_switched_off():
    playing = QuietRound()
    assert isinstance(playing.send("cus", min_improvement=1).refusal, no.NoMinimumsThisRound)
    refusal = playing.act("ann", Pri("", Side.BUY, 3000, 0)).refusal
    assert isinstance(refusal, no.NoIndicationsThisRound)


def test_a_customer_sends_only_what_has_arrived_one_order_at_a_time():
    playing = QuietRound()
    wrong = Order("", playing.side_of("cus").opposite, 500)
    assert isinstance(playing.act("cus", wrong).refusal, no.NotTheClientsOrder)
    assert isinstance(playing.send("cus", route=True).refusal, no.NotTheClientsOrder)
    assert playing.send("cus", 600).refusal.waiting == 500
    assert playing.send("cus", 200).refusal is None
    assert isinstance(playing.send("cus", 200).refusal, no.OrderStillOpen)


def test_a_customer_scores_improvement_and_pays_for_shares_that_had_time_to_trade():
    playing = QuietRound(minimums=True)
    auction = playing.send("cus", min_improvement=2).events[-1].auction
    playing.respond("ann", auction, offset=1)
    playing.respond("bob", auction, offset=2)
    playing.advance(45_000)  # lots arrived at 0, 20 and 40 seconds
    assert playing.game.score("cus").pending == -10
    playing.finish()
    assert playing.lines("cus") == {"improvement": 10, "fees": 0, "unfinished": -10}
    assert playing.game.score("ann").volume == 0


@pytest.mark.parametrize(
    ("match", "spread", "fees", "fee_share", "volume"),
    [
        (None, 0, 0, "1.66", 0),
        (Match.HALF, 10, 0, "0.83", 250),
        (Match.TWO_CENT, 20, "-1.25", 0, 500),
    ],
)
def test_a_market_maker_scores_what_it_fills_itself(match, spread, fees, fee_share, volume):
    playing = QuietRound()
    playing.respond("ann", playing.send("mak", match=match).events[-1].auction, offset=1)
    expected = {"spread": spread, "fees": Decimal(fees), "fee_share": Decimal(fee_share)}
    assert playing.lines("mak") == expected
    assert playing.game.score("mak").position == -playing.side_of("mak").sign * volume


@pytest.mark.parametrize("side", Side)
@pytest.mark.parametrize("ends_early", [False, True])
def test_news_costs_only_those_who_traded_with_the_order_that_knew_it(side, ends_early):
    playing = QuietRound()
    playing.respond("bob", playing.auction(side))
    playing.respond("ann", playing.auction(side, trader="informed"))
    assert playing.lines("ann") == playing.lines("bob")
    playing.finish() if ends_early else playing.advance(16_000)
    assert [playing.game.score(name).total for name in ("ann", "bob")] == [-80, 20]
    assert playing.game.market.view().bid == 20 + side.sign * Decimal("0.20")


def test_no_view_tells_an_informed_order_or_a_minimum_from_an_ordinary_one():
    plain, loaded = QuietRound(), QuietRound()
    plain.auction()
    loaded.auction(trader="informed", min_improvement=3)
    loaded.host(MoveValue(Decimal(1)))
    assert plain.game.public_view() == loaded.game.public_view()
    for seat in ("ann", "cus", "mak"):
        assert plain.game.seat_view(seat) == loaded.game.seat_view(seat)


def test_the_instructors_news_moves_the_quote_and_a_secret_change_counts_at_the_end():
    playing = QuietRound()
    playing.respond("ann", playing.auction(Side.SELL))
    playing.host(Announce("Profits up", Decimal("0.10")))
    playing.host(MoveValue(Decimal("0.30")))
    playing.advance(1000)
    assert playing.game.market.view().bid == Decimal("20.10")
    assert playing.lines("ann")["held"] == 50
    playing.host(Quote(Decimal(21), 100, Decimal("21.10"), 100))
    assert playing.lines("ann")["held"] == 500
    playing.finish()
    assert playing.lines("ann")["held"] == 200


def test_an_auction_keeps_its_place_and_an_ended_one_rests_before_the_next_takes_it():
    playing = QuietRound()
    playing.advance(2000)
    first, *_others, last = [playing.auction() for _each in range(4)]

    def shown():
        return [posting.auction for posting in playing.game.public_view().market.places]

    before = shown()
    playing.respond("ann", first)
    assert shown() == before
    playing.advance(4000)
    playing.auction()
    assert shown() == [last if auction == first else auction for auction in before]


def test_latecomers_extension_and_removal():
    playing = QuietRound(indications=True)
    playing.advance(170_000)
    playing.admit("late", "pamm")
    assert playing.game.seat_view("late").market.desk.next_client_ms is None
    playing.host(Extend(60))
    assert playing.game.seat_view("late").market.desk.next_client_ms == 190_000
    order = playing.send("late", match=Match.HALF).command
    assert playing.act("ann", Cancel(order.id)).refusal.reason == "not_your_order"
    assert playing.game.open_ids("late") == [order.id]
    playing.withdraw("late")
    assert playing.game.open_ids("late") == []


@pytest.mark.parametrize("students", [1, 2, 3])
def test_a_small_class_is_all_crowd_and_robots_leave_it_the_first_auction(students):
    activity = shipped("the-crowd")
    roles = deal_roles(activity, students)
    assert set(roles.values()) == {"crowd"}
    for seed in range(10):
        playing = Round(activity, 0, seed)
        playing.deal(roles)
        playing.advance(5900)
        playing.act("seat-1", Respond("", "#1", 500, offset=0))
        assert playing.games[0].score("seat-1").volume == 500


@pytest.mark.parametrize("name", ["the-crowd", "informed-flow"])
@pytest.mark.parametrize("group_size", [None, 0])
def test_nearly_everyone_in_a_big_class_trades(name, group_size):
    activity = shipped(name)
    if group_size is not None:
        activity = replace(activity, group_size=group_size)
    roles = deal_roles(activity, 64)
    scores = rehearse_round(activity, 1, roles, seed=1).scores()
    crowd = [score for score in scores if score.role == "crowd"]
    assert sum(score.volume > 0 for score in crowd) >= 0.9 * len(crowd)


@pytest.mark.parametrize("source", [released, shipped])
@pytest.mark.parametrize(
    ("name", "index"), [("the-crowd", 2), ("the-crowd", 3), ("informed-flow", 2)]
)
def test_any_prefix_of_a_journal_restores_and_plays_on(source, name, index):
    activity = source(name)
    played = rehearse_round(activity, index, deal_roles(activity, 5), seed=2)
    commands, events = decoders_for("primex")
    encode = msgspec.json.encode
    journal = [
        Entry(group, time_ms, actor, commands.decode(encode(command)), events.decode(encode(told)))
        for group, time_ms, actor, command, told in played.entries
    ]
    for length in [*range(1, len(journal), len(journal) // 15), len(journal)]:
        restored = Round(activity, index, seed=2)
        restored.restore(journal[:length])
        restored.advance(restored.now_ms + 2000)
    assert restored.scores() == played.scores()
