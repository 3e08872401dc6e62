from collections import Counter
from itertools import islice

import msgspec
from hypothesis import given
from hypothesis import strategies as st

from engines.arrowhead import (
    Amend,
    Arrowhead,
    HeldForClose,
    JoinedClose,
    Lapsed,
    Order,
    Rules,
    Setup,
    Trade,
    allocation_order,
    conditions_at,
    ticks_around,
)
from engines.messages import Audience, Cancelled, Refused, Side
from engines.scenario import run
from marketlab.kit.testing import laws
from tests.engines.arrowhead import twin
from tests.engines.arrowhead.days import TRADERS, days, random_day


def accepted(finished):
    return [step for step in finished.steps if not any(isinstance(e, Refused) for e in step.events)]


def assert_matches_twin(scenario):
    finished, slow = run(scenario), twin.Twin(scenario.setup)
    for step in accepted(finished):
        slow.apply(step.command)
    fills = Counter()
    for time_ms, event in finished.history:
        if isinstance(event, Trade):
            for order_id in (event.buy, event.sell):
                fills[time_ms // 1000, order_id, int(event.price * 10)] += event.quantity
    assert fills == slow.fills
    assert slow.quotes == [
        (quote["time"], quote["kind"], Side(quote["side"]).sign, round(float(quote["price"]) * 10))
        for quote in finished.result()["quotes"]
    ]


@given(days)
def test_a_day_trades_and_quotes_as_its_literal_twin_does(scenario):
    assert_matches_twin(scenario)


@given(
    st.sampled_from(Rules),
    st.sampled_from([17, 20, 23]),
    st.lists(
        st.tuples(
            st.sampled_from(Side), st.integers(1, 3), st.sampled_from([None, 18, 20, 21, 22])
        ),
        max_size=8,
    ),
)
def test_itayose_and_its_explanation_agree_with_trying_every_tick(rules, base, orders):
    setup = Setup(rules, base, 1)
    market, slow = Arrowhead(setup), twin.Twin(setup)
    for number, order in enumerate(orders):
        for each in (market, slow):
            each.apply(Order(str(number), *order))
    view = market.view()
    assert (view.indicative and view.indicative.price * 10) == slow.itayose()
    for price in ticks_around(setup, base, 100):
        assert conditions_at(view, price).valid == slow.is_valid(int(price * 10))


@given(st.sampled_from(Rules), st.booleans(), st.lists(st.integers(1, 40), max_size=6), st.data())
def test_dealing_agrees_with_one_unit_at_a_time(rules, at_limit, sizes, data):
    wanted = {f"p{number}": size for number, size in enumerate(sizes)}
    units = data.draw(st.integers(0, sum(sizes)))
    tickets = [twin.Ticket(p, p, 1, None, n, None, at) for at, (p, n) in enumerate(wanted.items())]
    ranked, graded = twin.ranked(tickets), rules is Rules.BEFORE_ARROWHEAD
    turns = twin.pro_rata(ranked, units) if graded and at_limit else twin.in_turn(ranked, graded)
    served = []
    for ticket in islice(turns, units):
        ticket.units -= 1
        served.append(ticket.trader)
    assert allocation_order(rules, wanted, units, stop_allocation=at_limit) == served


@given(days)
def test_every_share_is_accounted_for_and_no_fill_breaks_a_limit(scenario):
    market = scenario.new_market()
    orders, left = {}, Counter()
    for command in scenario.steps:
        events = market.apply(command)
        if any(isinstance(event, Refused) for event in events):
            continue
        if isinstance(command, Order):
            orders[command.id], left[command.id] = command, command.quantity
        if isinstance(command, Amend):
            left[command.id] = command.quantity or left[command.id]
            price = command.price or orders[command.id].price
            orders[command.id] = msgspec.structs.replace(orders[command.id], price=price)
        for event in events:
            if isinstance(event, Cancelled | Lapsed):
                left[event.id] -= event.quantity
            if isinstance(event, Trade):
                assert event.quantity > 0 == event.quantity % scenario.setup.unit
                assert market.limits.low <= event.price <= market.limits.high
                assert int(event.price * 10) in market.grid
                for side, order in ((Side.BUY, orders[event.buy]), (Side.SELL, orders[event.sell])):
                    # One buyer and one seller at one price: so cash is conserved with the shares.
                    assert order.side is side
                    left[order.id] -= event.quantity
                    if order.price and not (order.condition == "funari" and not market.in_zaraba):
                        assert (order.price - event.price) * side.sign >= 0
        view = market.view(Audience.REFEREE)
        assert {order.id: order.quantity for order in view.orders} == {
            order_id: shares for order_id, shares in left.items() if shares
        }
        for side, depth in ((Side.BUY, view.buys), (Side.SELL, view.sells)):
            shown = Counter({None: depth.market, **{at.price: at.quantity for at in depth.levels}})
            for order in view.orders:
                shown[order.price] -= order.quantity if order.side is side and order.priority else 0
            assert not any(shown.values())


@given(days)
def test_nobody_sees_anothers_ids_names_or_conditions(scenario):
    market = scenario.new_market()
    for command in scenario.steps:
        events = market.apply(command)
        everything = market.view(Audience.REFEREE).orders
        for viewer in (TRADERS[0], Audience.PUBLIC):
            view = market.view(viewer)
            assert view.orders == tuple(order for order in everything if order.trader == viewer)
            seen = [shown for event in events if (shown := market.reveal(event, viewer))]
            for word in msgspec.json.encode([view, seen]).decode().split('"'):
                assert market.owner_of(word) in (None, viewer)
                assert word not in TRADERS or word == viewer
            for event in seen:
                if isinstance(event, HeldForClose | JoinedClose | Lapsed):
                    assert market.owner_of(event.id) == viewer


@given(days)
def test_refusals_change_nothing(scenario):
    laws.assert_refusals_change_nothing(scenario)


@given(days)
def test_days_survive_storage(scenario):
    laws.assert_survives_storage(scenario)


def test_other_processes_give_the_same_events():
    laws.assert_same_in_other_processes([random_day(seed) for seed in range(40)])
