"""Private costs, clients who come with the waves, and the round with one crowd."""

from decimal import Decimal

import pytest

from engines.errors import InputError
from engines.messages import Side
from engines.primex import Match, Order, Pri, Respond
from engines.primex.play import messages as no
from engines.simulation.messages import NotForThisRole, Pass
from engines.simulation.rehearsal import deal_roles
from engines.simulation.round import Round
from tests.engines.primex.play.builders import SEATS, QuietRound, shipped


def with_costs(**settings):
    """Waves last four minutes, and have one scripted order that is soon over."""
    given = {"own_costs": True, "spread_cents": 20, "step_cents": 2, "orders_per_wave": 1}
    return QuietRound(3600, **given | settings)


def desk(playing, trader):
    return playing.game.seat_view(trader).market.desk


def test_everyone_gets_the_same_costs_and_never_the_highest_twice_running():
    playing = with_costs(seconds_between_orders=1)
    dealt = {trader: [] for trader in SEATS}
    for wave in range(16):
        playing.advance(4000 * wave)
        for trader, costs in dealt.items():
            costs.append(desk(playing, trader).cost_cents)
    assert dealt["ann"] != dealt["bob"]
    assert sorted(dealt["ann"]) == sorted(dealt["bob"]) == sorted([2, 4, 6, 24] * 4)
    assert sorted(dealt["cus"]) == sorted([0, 2, 4, 14] * 4)
    assert (24, 24) not in zip(dealt["ann"], dealt["ann"][1:], strict=False)


def test_a_trade_pays_the_cost_of_its_wave():
    playing = with_costs()
    playing.deal_until("ann", 24)
    playing.respond("ann", playing.auction(playing.game.public_view().market.wave.side), offset=2)
    playing.deal_until("ann", 2)
    assert playing.lines("ann") == {"spread": 40, "costs": -120, "fees": -5}


def test_a_customer_scores_what_beats_the_offer_elsewhere_and_pays_nothing_for_a_lost_client():
    playing = with_costs()
    playing.deal_until("cus", 4)
    auction = playing.send("cus", min_improvement=6).events[-1].auction
    playing.respond("ann", auction, offset=4)
    assert desk(playing, "ann").refused == {auction: 4}
    playing.respond("ann", auction, offset=6)
    playing.deal_until("cus", 14)
    playing.finish()
    assert playing.lines("cus") == {"improvement": 30, "elsewhere": -20, "fees": 0}


def test_a_market_makers_own_fill_pays_its_cost():
    playing = with_costs()
    playing.deal_until("mak", 6)
    playing.respond("ann", playing.send("mak", match=Match.TWO_CENT).events[-1].auction, offset=2)
    assert playing.game.score("mak").total == 40 - 30 - Decimal("1.25")


def test_a_new_wave_withdraws_offers_and_orders_and_brings_clients_after_the_bidding():
    playing = with_costs(indications=True, seconds_between_orders=3)
    assert desk(playing, "cus").waiting == 0
    playing.advance(3000)
    side = playing.game.public_view().market.wave.side
    assert (playing.side_of("cus"), desk(playing, "cus").waiting) == (side, 500)
    playing.send("cus", min_improvement=8)
    playing.act("ann", Pri("", side, 1000, 4))
    assert all(playing.game.open_ids(trader) for trader in ("ann", "cus"))
    playing.advance(12_000)
    assert not any(playing.game.open_ids(trader) for trader in SEATS)
    playing.advance(15_000)
    assert playing.side_of("cus") is side.opposite


def test_a_customer_who_passes_lets_the_client_go():
    playing = with_costs()
    assert playing.act("cus", Pass()).refusal is None
    assert playing.send("cus").refusal.waiting == 0


def test_friends_cannot_go_past_the_fair_price_and_no_order_skips_the_crowd():
    playing = with_costs(indications=True)
    auction = playing.auction(Side.BUY)
    for gift in (
        Respond("", auction, 500, offset=11),
        Respond("", auction, 500, price=Decimal("20.09")),
        Pri("", Side.SELL, 1000, 11),
    ):
        assert isinstance(playing.act("ann", gift).refusal, no.PastFairPrice)
    assert playing.respond("ann", auction, offset=10).refusal is None
    playing.advance(60_000)
    assert isinstance(playing.send("mak", seconds=0, match=Match.HALF).refusal, no.MustBeExposed)


def test_a_waiting_auction_is_shown_although_nothing_else_happens():
    playing = with_costs()
    playing.advance(2000)
    first, *_others, last = [playing.auction() for _each in range(4)]
    playing.respond("ann", first)
    playing.advance(4000)
    assert last in [each.auction for each in playing.game.public_view().market.open_postings]


def test_a_latecomer_is_dealt_a_cost_at_once():
    playing = with_costs()
    playing.admit("late", "crowd")
    assert desk(playing, "late").cost_cents in (2, 4, 6, 24)


def test_only_in_one_crowd_do_customers_respond_instead_of_sending():
    apart, together = with_costs(), with_costs(one_crowd=True)
    assert isinstance(apart.respond("cus", apart.auction()).refusal, NotForThisRole)
    assert together.respond("cus", together.auction()).refusal is None
    assert together.lines("cus")["spread"] == 50
    assert isinstance(together.act("mak", Order("", Side.BUY, 500)).refusal, NotForThisRole)


def test_the_first_round_seats_a_whole_hall_in_one_crowd():
    playing = Round(activity := shipped("the-crowd"), 1, seed=1)
    playing.deal(deal_roles(activity, 300))
    (game,) = playing.games
    assert game.public_view().market.auctions[0].quantity == 75 * 500


@pytest.mark.parametrize(
    ("settings", "place"),
    [
        ({"one_crowd": True, "indications": True}, "indications"),
        ({"spread_cents": 19}, "spread_cents"),
    ],
)
def test_settings_that_cannot_go_together_are_refused(settings, place):
    with pytest.raises(InputError) as caught:
        with_costs(**settings)
    assert caught.value.place == place
