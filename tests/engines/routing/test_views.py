from engines.arrowhead import PriceLevel
from engines.messages import HIDDEN, Audience, Cancel, Side
from engines.routing import (
    Amend,
    AwayTrade,
    Halt,
    Outage,
    Placed,
    Rest,
    Route,
    Router,
    Rung,
    Setup,
    Start,
    System,
    Venue,
)
from engines.scenario import Scenario, run
from tests.engines.routing.builders import ALPHA, J_MARKET, JAX, R_CROSS, TSE


def offers(mirror, view):
    return view.sells if mirror.side is Side.BUY else view.buys


def test_the_ladder_joins_the_lit_venues_that_are_open(mirror):
    for venue in (J_MARKET, JAX, ALPHA, R_CROSS):
        mirror.offer(venue, venue, 100, 1001)
    mirror.play(Outage(System.CBOE_ALPHA))
    view = mirror.market.view(Audience.REFEREE)
    assert [each.venue for each in view.venues] == list(Venue)
    assert offers(mirror, view) == (
        Rung(mirror.price(1001), 500, ((JAX, 100), (TSE, 300), (J_MARKET, 100))),
        Rung(mirror.price(1002), 900, ((TSE, 900),)),
    )


def test_dark_orders_show_only_to_their_owner_and_the_referee(mirror):
    before = mirror.market.view("other")
    events = mirror.offer("dark", R_CROSS, 200, 1001) + mirror.offer("more", R_CROSS, 100, 1001)
    assert mirror.market.view("other") == before == mirror.market.view()
    for viewer, shares in (("dark", 200), (Audience.REFEREE, 300)):
        pool = mirror.market.view(viewer).venues[-1]
        assert offers(mirror, pool) == (PriceLevel(mirror.price(1001), shares),)
    events += mirror.play(Amend("dark", quantity=100), Cancel("more"), Halt())[:2]
    assert [mirror.market.reveal(event, "other") for event in events] == [None] * 4


def test_a_lit_order_shows_without_its_name(mirror):
    (placed,) = mirror.offer("lit", JAX, 100, 1001)
    hidden = Placed(HIDDEN, JAX, mirror.side.opposite, mirror.price(1001), 100)
    assert (mirror.market.reveal(placed), mirror.market.reveal(placed, "lit")) == (hidden, placed)


def test_a_dark_trade_is_public_but_not_the_limit_behind_it(mirror):
    mirror.offer("dark", R_CROSS, 100, 990)
    decision, trade, receipt = mirror.route(100, router=Router.R_CROSS)
    reveal = mirror.market.reveal
    assert reveal(trade, "me") == AwayTrade(
        *mirror.parties("me", HIDDEN), 1000, 100, R_CROSS, mirror.side
    )
    assert reveal(trade, "dark").held_to_quote
    assert {check.price for check in reveal(decision, "me").checks} == {None}
    assert (reveal(decision, "dark"), reveal(receipt, "dark")) == (None, None)


def test_the_result_reports_every_routed_order():
    steps = (
        Rest("t", TSE, Side.SELL, 100, 1001),
        Rest("j", JAX, Side.SELL, 100, 1000),
        Route("me", Side.BUY, 100),
        Route("idle", Side.BUY, 100, 990),
    )
    assert run(Scenario("routing", Setup(1000, phase=Start.CONTINUOUS), steps)).result() == {
        "trades": [
            {"time": 0, "price": "1000", "quantity": 100, "buy": "me", "sell": "j", "venue": "JAX"}
        ],
        "rejected": [],
        "quotes": [],
        "improvement": {"me": "100", "idle": "0"},
        "commissions": {"me": "100"},
        "settlement": {"me": 3},
    }
