from decimal import Decimal

import pytest

from engines import routing as sor
from engines.messages import Side
from engines.routing import Router, Venue
from engines.routing.play import rivals
from engines.routing.play.contest import CONTEST
from engines.simulation.messages import HOST, Pass
from engines.simulation.rehearsal import deal_roles, rehearse_round
from marketlab.markets.routing.live import LIVE
from tests.engines.routing.play.test_game import ME, route, seat
from tests.engines.routing.play.test_turns import (
    ACTIVITY,
    ALL,
    USUAL,
    at_a_block,
    begun,
    finished,
    next_turn,
    until,
)
from tests.markets.routing.test_live import drawn, told

MINDLESS = CONTEST.mindless_for("customer")


def a_class(*strategies):
    roles = deal_roles(ACTIVITY, len(strategies))
    return rehearse_round(ACTIVITY, USUAL, roles, 1, dict(zip(roles, strategies, strict=True)))


def test_the_answer_gives_the_result_and_a_way_that_promised_more():
    playing = begun()
    playing.give(0, HOST, sor.Rest("new", Venue.JAX, Side.SELL, ALL, Decimal(3992)))
    answer = told(playing, route(100, router=Router.R_CROSS))
    assert answer == "You bought 100 shares: +¥100. Price router would have made about +¥880."
    assert "Price router +¥880" in drawn("own", seat(playing))


def test_only_a_block_can_wait():
    playing = at_a_block()
    assert "can-wait" in drawn("market", playing.games[0].public_view())
    assert told(playing, Pass()) == "You wait for the next offers."
    next_turn(playing)
    assert "can-wait" not in drawn("market", playing.games[0].public_view())
    next_turn(playing)
    assert "went without 2,000 shares: −¥10,000" in drawn("own", seat(playing))


def test_the_slides_set_the_best_against_the_rest_and_against_each_router():
    played = a_class(rivals.thoughtful, *[MINDLESS["always the free router"]] * 3)
    one_router, zero_commission, hardest, habits = LIVE.slides([played])
    gains = dict(one_router.exhibits[0].table.rows)
    best = played.scores()[0]
    assert gains["The best quarter"] == f"¥{best.total / best.position:.2f}"
    assert gains["The rest"] == gains["Always the free router"]
    assert "a share more. With few such bargains" in zero_commission.finding
    assert "Of the 4 who sent an order" in hardest.finding
    assert habits.exhibits[0].table.rows[0][1:] == ["100%", "0%"]


def test_a_class_that_never_traded_has_no_slides():
    assert LIVE.slides([finished(begun())]) == []


@pytest.mark.parametrize("name", ["never acts", "always the TSE", "cheapest Buy button"])
def test_the_alternative_to_the_costliest_decision_was_really_open(name):
    lazy, careful = begun(), begun()
    lazy.automate(ME, MINDLESS[name])
    decision = LIVE.costliest_decisions(finished(lazy))[ME]
    careful.automate(ME, MINDLESS[name])
    careful.admit("other", "customer")
    until(careful, lambda turn: turn.ends_ms >= decision.time_ms)
    shares = int(decision.alternative.split("had all ")[1].split()[0].replace(",", ""))
    view = seat(careful, "other")
    way = decision.alternative.split("(")[1].split(")")[0]
    if named := [offer for offer in rivals.best_offers(view) if offer.venue == way]:
        order = sor.Direct("new", way, Side.BUY, shares, named[0].price)
    else:
        order = route(shares, router=Router.PRICE if way == "Price router" else Router.R_CROSS)
    careful.act("other", order)
    assert decision.alternative.endswith(f"¥{abs(seat(careful, 'other').latest.result):,.0f}.")
    assert decision.cost > 0


def test_a_turn_in_which_a_lever_was_pulled_blames_nobody():
    playing = begun()
    playing.give(0, HOST, sor.Outage(sor.System.ROUTERS))
    assert LIVE.costliest_decisions(finished(playing)) == {}
