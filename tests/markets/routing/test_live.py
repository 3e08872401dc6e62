from decimal import Decimal

import pytest
from django.template.loader import render_to_string
from msgspec.structs import replace

from engines import routing as sor
from engines.messages import Side
from engines.routing import Router, Venue
from engines.routing.play.outcomes import flow_of
from engines.simulation.messages import HOST
from engines.simulation.records import PlayedRound
from engines.simulation.rehearsal import deal_roles, rehearse_round
from marketlab.markets.routing.live import LIVE
from tests.engines.routing.play.test_game import (
    ACTIVITY,
    FREE,
    HAND,
    ME,
    PRICE,
    SLOW,
    begun,
    direct,
    route,
)


def drawn(region, view):
    context = {"market": LIVE.public, "own": LIVE.own, "controls": LIVE.controls}[region](view)
    template = f"markets/routing/live/{region}.html"
    return render_to_string(template, context | {"view": view, "live": LIVE})


def told(playing, order):
    return LIVE.answer(playing.act(ME, order), playing.games[0])


def played(index, students=12, **settings):
    activity = replace(ACTIVITY, settings=replace(ACTIVITY.settings, **settings))
    return rehearse_round(activity, index, deal_roles(activity, students), seed=1)


def test_a_dark_offer_changes_nothing_that_a_student_is_sent():
    playing = begun()
    game = playing.games[0]

    def regions():
        own = game.seat_view(ME)
        return drawn("market", game.public_view()), drawn("own", own), drawn("controls", own)

    before = regions()
    playing.give(0, HOST, sor.Rest("new", Venue.R_CROSS, Side.SELL, 7700, Decimal(3991)))
    assert regions() == before
    assert LIVE.hidden(game)["dark"][0].quantity == 7700


def test_answers_say_what_was_bought_or_what_is_allowed():
    playing = begun(HAND)
    playing.give(0, HOST, sor.Rest("new", Venue.J_MARKET, Side.SELL, 200, Decimal(3990)))
    cheap = direct(Venue.J_MARKET, price=Decimal(3990))
    assert told(playing, cheap) == "J-Market had only 200 of your 500, at ¥3,990.00 a share."
    assert told(playing, cheap) == "Too late: that offer on J-Market has gone."
    assert told(playing, direct(Venue.TSE)) == "You bought 500 on TSE, at ¥4,002.20 a share."
    assert "Tap Buy beside one" in told(playing, route())
    assert told(begun(), route(router=Router.R_CROSS)) == "The router sends 500 to R-Cross."


@pytest.mark.parametrize("settings", [{}, {"shares": 100}, {"orders": 1}, {"shares": 20_000}])
def test_one_size_is_always_chosen(settings):
    assert drawn("controls", begun(**settings).games[0].seat_view(ME)).count(" checked") == 1


def test_the_slides_count_every_groups_shares_and_name_the_cheaper_router():
    rounds = [played(index) for index in (PRICE, FREE, SLOW)]
    price, _free, slow = map(flow_of, rounds)
    assert price.bought.total() == sum(score.position for score in rounds[0].scores()) == 60_000
    assert slow.miss_rate > 3 * price.miss_rate
    assert "free router would have won only" in LIVE.slides(rounds)[2].finding
    dear = [played(PRICE, commission_bp=10), rounds[1]]
    assert "price router would have won with" in LIVE.slides(dear)[2].finding
    assert [slide.title for slide in LIVE.slides(rounds[1:2])] == [
        "Where the shares came from",
        "What a share really cost",
    ]


def test_a_round_in_which_no_customer_traded_has_no_slides():
    playing = begun()
    playing.give(0, HOST, route())
    playing.finish()
    idle = PlayedRound(playing.activity, 0, playing.take_entries())
    assert LIVE.slides([idle]) == []
    assert list(LIVE.measures(idle).values()) == ["¥0.00", "¥0.00", "–"]
