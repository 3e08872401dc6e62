from msgspec.structs import replace

from engines import primex as px
from engines.messages import HIDDEN, Audience, Side
from engines.primex import AWAY, Ending, How, Obstacle

PUBLIC, REFEREE = Audience.PUBLIC, Audience.REFEREE


def seen(customer, events, viewer):
    return [shown for event in events if (shown := customer.market.reveal(event, viewer))]


def without(trade, side, **more):
    names = ("buy", "buyer") if side is Side.BUY else ("sell", "seller")
    return replace(trade, **dict.fromkeys(names, HIDDEN), **more)


def test_the_crowd_knows_an_auction_only_by_its_label(customer):
    events = customer.order(500, min_improvement=2)
    anonymous = px.AuctionView("#1", customer.side, 500, 15_000)
    for viewer in ("stranger", PUBLIC):
        assert seen(customer, events, viewer) == [replace(customer.started(500), order=HIDDEN)]
        assert customer.market.view(viewer).auctions == (anonymous,)
    order = px.Order("o", customer.side, 500, min_improvement=2)
    for viewer in ("o", REFEREE):
        assert seen(customer, events, viewer) == events
        assert customer.market.view(viewer).auctions == (replace(anonymous, terms=order),)
    assert seen(customer, customer.wait(15)[1:], "stranger") == [
        px.AuctionEnded(HIDDEN, "#1", Ending.UNDISCLOSED, None)
    ]


def test_only_watchers_are_told_of_auctions(customer):
    customer.start(traders={"away": px.Trader(watching=False)})
    events = customer.order(500) + customer.respond(100, offset=1)
    assert [(type(e), e.auction) for e in seen(customer, events, "away")] == [(px.Filled, HIDDEN)]
    assert customer.market.view("away").auctions == ()
    assert customer.apply(px.Watch("away")) == [px.WatchChanged("away", True)]
    assert len(customer.market.view("away").auctions) == 1
    customer.order(100, "second")
    customer.apply(px.Watch("o", watching=False))
    assert [each.auction for each in customer.market.view("o").auctions] == ["#1"]
    assert [event.order for event in seen(customer, customer.wait(15)[1:2], "o")] == ["o"]


def test_an_indication_is_seen_only_by_its_owner_even_when_passed_over(customer):
    entered = customer.pri("p", 1000, 3, per_auction=200)
    passed_over = customer.order(100, min_improvement=4)[:1]
    assert seen(customer, entered + passed_over, "p") == entered
    assert seen(customer, entered + passed_over, "o") == []
    assert customer.market.view("o").indications == customer.market.view(PUBLIC).indications == ()
    assert customer.market.view("p").indications == (
        px.IndicationView("p", "p", customer.crowd, 1000, customer.price(3), 3, 200, days_left=1),
    )


def test_each_party_to_a_trade_sees_only_its_own_side(customer):
    customer.order(500)
    (trade,) = events = customer.respond(100, offset=1)
    assert seen(customer, events, "o") == [without(trade, customer.crowd, payer=HIDDEN)]
    assert seen(customer, events, "r") == [without(trade, customer.side, order=HIDDEN)]
    tape = without(trade, customer.side, order=HIDDEN, how=How.UNDISCLOSED, fee=0, payer=None)
    assert seen(customer, events, PUBLIC) == [without(tape, customer.crowd)]


def test_a_routed_fill_names_the_other_market_at_once_to_its_customer(customer):
    events = customer.order(100, seconds=0, route=True)
    assert seen(customer, events, "o") == [customer.fill(AWAY, 100, 0, How.ROUTED)]
    assert AWAY not in repr(seen(customer, events, AWAY))


def test_a_responder_does_not_learn_the_customers_condition(customer):
    customer.order(500, min_improvement=2)
    events = customer.respond(100, offset=1)
    assert seen(customer, events, "r") == [
        px.Lapsed("r", HIDDEN, "#1", 100, customer.price(1), Obstacle.UNDISCLOSED)
    ]
    assert seen(customer, events, "o") == []
    assert (
        seen(customer, customer.respond(600, "r2", offset=2), "r2")[1].obstacle is Obstacle.FILLED
    )


def test_counterparties_are_named_to_each_other_when_the_day_ends(customer):
    customer.order(100, trader="ann")
    customer.respond(all=True, trader="bob")
    assert "bob" not in repr(customer.market.view("ann"))
    events = customer.apply(px.EndDay())
    statement = customer.account("ann").statement
    assert [trade.counterparty for trade in statement.trades] == ["bob"]
    assert seen(customer, events, "ann") == [px.DayEnded(1), statement]
    assert seen(customer, events, "eve") == [px.DayEnded(1)]


def test_a_change_of_limit_is_told_only_to_those_it_binds(customer):
    customer.start(traders={"a": px.Trader(firm="f"), "b": px.Trader(firm="f")})
    credit, clearing = (
        customer.apply(px.SetCreditLimit("a", 5)),
        customer.apply(px.SetClearingLimit("f")),
    )
    assert seen(customer, credit + clearing, "a") == credit + clearing
    assert seen(customer, credit + clearing, "b") == clearing
    assert seen(customer, credit + clearing, "c") == seen(customer, credit + clearing, PUBLIC) == []
