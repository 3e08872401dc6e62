from msgspec.structs import replace

from engines import primex as px
from engines.messages import HIDDEN, Audience, Side
from engines.primex import AWAY, Ending, How, Obstacle

PUBLIC, REFEREE = Audience.PUBLIC, Audience.REFEREE


def seen(desk, events, viewer):
    return [shown for event in events if (shown := desk.market.reveal(event, viewer))]


def without(trade, side, **more):
    names = ("buy", "buyer") if side is Side.BUY else ("sell", "seller")
    return replace(trade, **dict.fromkeys(names, HIDDEN), **more)


def test_the_crowd_knows_an_auction_only_by_its_label(desk):
    events = desk.order(500, min_improvement=2)
    anonymous = px.AuctionView("#1", desk.side, 500, 15_000)
    for viewer in ("stranger", PUBLIC):
        assert seen(desk, events, viewer) == [replace(desk.started(500), order=HIDDEN)]
        assert desk.market.view(viewer).auctions == (anonymous,)
    terms = px.Order("o", desk.side, 500, min_improvement=2)
    for viewer in ("o", REFEREE):
        assert seen(desk, events, viewer) == events
        assert desk.market.view(viewer).auctions == (replace(anonymous, terms=terms),)
    assert seen(desk, desk.wait(15)[1:], "stranger") == [
        px.AuctionEnded(HIDDEN, "#1", Ending.UNDISCLOSED, None)
    ]


def test_only_watchers_are_told_of_auctions(desk):
    desk.start(traders={"away": px.Trader(watching=False)})
    events = desk.order(500) + desk.respond(100, offset=1)
    assert [(type(e), e.auction) for e in seen(desk, events, "away")] == [(px.Filled, HIDDEN)]
    assert desk.market.view("away").auctions == ()
    assert desk.apply(px.Watch("away")) == [px.WatchChanged("away", True)]
    assert len(desk.market.view("away").auctions) == 1
    desk.order(100, "second")
    desk.apply(px.Watch("o", watching=False))
    assert [each.auction for each in desk.market.view("o").auctions] == ["#1"]
    assert [event.order for event in seen(desk, desk.wait(15)[1:2], "o")] == ["o"]


def test_an_indication_is_seen_only_by_its_owner_even_when_passed_over(desk):
    entered = desk.pri("p", 1000, 3, per_auction=200)
    passed_over = desk.order(100, min_improvement=4)[:1]
    assert seen(desk, entered + passed_over, "p") == entered
    assert seen(desk, entered + passed_over, "o") == []
    assert desk.market.view("o").indications == desk.market.view(PUBLIC).indications == ()
    assert desk.market.view("p").indications == (
        px.IndicationView("p", "p", desk.crowd, 1000, desk.price(3), 3, 200, days_left=1),
    )


def test_each_party_to_a_trade_sees_only_its_own_side(desk):
    desk.order(500)
    (trade,) = events = desk.respond(100, offset=1)
    assert seen(desk, events, "o") == [without(trade, desk.crowd, payer=HIDDEN)]
    assert seen(desk, events, "r") == [without(trade, desk.side, order=HIDDEN)]
    tape = without(trade, desk.side, order=HIDDEN, how=How.UNDISCLOSED, fee=0, payer=None)
    assert seen(desk, events, PUBLIC) == [without(tape, desk.crowd)]


def test_a_routed_fill_names_the_other_market_at_once_to_its_customer(desk):
    events = desk.order(100, seconds=0, route=True)
    assert seen(desk, events, "o") == [desk.fill(AWAY, 100, 0, How.ROUTED)]
    assert AWAY not in repr(seen(desk, events, AWAY))


def test_a_responder_does_not_learn_the_customers_condition(desk):
    desk.order(500, min_improvement=2)
    events = desk.respond(100, offset=1)
    assert seen(desk, events, "r") == [
        px.Lapsed("r", HIDDEN, "#1", 100, desk.price(1), Obstacle.UNDISCLOSED)
    ]
    assert seen(desk, events, "o") == []
    assert seen(desk, desk.respond(600, "r2", offset=2), "r2")[1].obstacle is Obstacle.FILLED


def test_counterparties_are_named_to_each_other_when_the_day_ends(desk):
    desk.order(100, trader="ann")
    desk.respond(all=True, trader="bob")
    assert "bob" not in repr(desk.market.view("ann"))
    events = desk.apply(px.EndDay())
    statement = desk.account("ann").statement
    assert [trade.counterparty for trade in statement.trades] == ["bob"]
    assert seen(desk, events, "ann") == [px.DayEnded(1), statement]
    assert seen(desk, events, "eve") == [px.DayEnded(1)]


def test_a_change_of_limit_is_told_only_to_those_it_binds(desk):
    desk.start(traders={"a": px.Trader(firm="f"), "b": px.Trader(firm="f")})
    credit, clearing = desk.apply(px.SetCreditLimit("a", 5)), desk.apply(px.SetClearingLimit("f"))
    assert seen(desk, credit + clearing, "a") == credit + clearing
    assert seen(desk, credit + clearing, "b") == clearing
    assert seen(desk, credit + clearing, "c") == seen(desk, credit + clearing, PUBLIC) == []
