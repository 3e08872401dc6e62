from collections import Counter

import msgspec
from hypothesis import given
from hypothesis import strategies as st

from engines.arrowhead import Amended, JoinedClose, Lapsed, Rested
from engines.messages import Audience, Cancelled, Refused, Side, Traded
from engines.routing import (
    Amend,
    Direct,
    Expired,
    Held,
    MissCause,
    Order,
    PartMissed,
    Receipt,
    Rest,
    Route,
    Routed,
    Venue,
)
from engines.scenario import run
from marketlab.kit.testing import laws
from tests.engines.routing.builders import only
from tests.engines.routing.scenarios import TRADERS, random_scenario

seeds = st.integers(0, 2**32)
scenarios = st.builds(random_scenario, seeds, delays=st.booleans())


def accepted_steps(scenario):
    """Each accepted step, with the market as it stands after it."""
    market = scenario.new_market()
    for command in scenario.steps:
        events = market.apply(command)
        if not only(Refused, events):
            yield market, command, events


def is_order(command):
    return isinstance(command, Order | Rest | Direct | Route)


@given(scenarios)
def test_every_share_is_traded_ended_or_still_open(scenario):
    left = Counter()
    for market, command, events in accepted_steps(scenario):
        if is_order(command):
            left[command.id] = command.quantity
        for event in events:
            if isinstance(event, Traded):
                left.subtract({event.buy: event.quantity, event.sell: event.quantity})
            elif isinstance(event, Cancelled | Lapsed | Expired):
                left[event.id] -= event.quantity
            elif isinstance(event, Amended | Held) and isinstance(command, Amend):
                left[event.id] = event.quantity
        view = market.view(Audience.REFEREE)
        assert Counter({order.id: order.quantity for order in view.orders}) == left
        for venue in view.venues:
            if venue.venue is not Venue.TSE:
                booked = sum(level.quantity for level in venue.buys + venue.sells)
                here = [order for order in view.orders if order.venue is venue.venue]
                assert booked == sum(order.quantity - order.held for order in here)


@given(scenarios)
def test_receipts_add_up_to_the_trades(scenario):
    shares, cash, saved, benchmarks = Counter(), Counter(), Counter(), {}
    for _at, event in run(scenario).history:
        if isinstance(event, Routed):
            benchmarks[event.id] = event.benchmark
            assert sum(part.quantity for part in event.parts) == event.quantity
            assert {each.venue for each in event.parts + event.passed_over} == set(Venue)
        elif isinstance(event, Traded):
            for name, side in ((event.buy, Side.BUY), (event.sell, Side.SELL)):
                shares[name] += event.quantity
                cash[name] += event.quantity * event.price
                if name in benchmarks and event.venue is not Venue.TSE:
                    gain = side.sign * (benchmarks[name] - event.price)
                    assert gain >= 0
                    saved[name] += gain * event.quantity
        elif isinstance(event, Receipt):
            assert (event.filled, event.value) == (shares[event.id], cash[event.id])
            assert event.improvement == (saved[event.id] if event.id in benchmarks else None)


@given(scenarios)
def test_no_fill_breaks_a_limit_and_no_pts_book_is_crossed(scenario):
    limits = {}
    for market, command, events in accepted_steps(scenario):
        if is_order(command) or (isinstance(command, Amend) and command.price):
            limits[command.id] = command.price
        for event in events:
            if isinstance(event, JoinedClose | Rested) and event.price is None:
                limits[event.id] = None
            elif isinstance(event, Traded):
                assert (limits[event.sell] or 0) <= event.price <= (limits[event.buy] or 10**6)
        for venue in market.view().venues:
            if venue.venue is not Venue.TSE and venue.buys and venue.sells:
                assert venue.buys[0].price < venue.sells[0].price


@given(seeds)
def test_without_delays_only_a_dark_part_can_miss(seed):
    events = [event for _at, event in run(random_scenario(seed, delays=False)).history]
    assert {missed.cause for missed in only(PartMissed, events)} <= {MissCause.NO_MATCH}


@given(scenarios)
def test_nobody_sees_anothers_name_or_order(scenario):
    def ids_in(message):
        text = msgspec.json.encode(message).decode()
        return {word for word in text.split('"') if word.startswith("order-") or word in TRADERS}

    for market, command, events in accepted_steps(scenario):
        for viewer in (TRADERS[0], Audience.PUBLIC):
            seen = [market.reveal(event, viewer) for event in events]
            view = market.view(viewer)
            assert all(viewer in (name, market.owner_of(name)) for name in ids_in([seen, view]))
            pool = view.venues[-1]
            own = sum(order.quantity for order in view.orders if order.venue is Venue.R_CROSS)
            assert sum(level.quantity for level in pool.buys + pool.sells) == own
            if isinstance(command, Rest) and command.venue is Venue.R_CROSS:
                assert any(seen) == (command.trader == viewer)


@given(scenarios)
def test_refusals_change_nothing(scenario):
    laws.assert_refusals_change_nothing(scenario)


@given(scenarios)
def test_survives_storage(scenario):
    laws.assert_survives_storage(scenario)


def test_same_in_other_processes():
    laws.assert_same_in_other_processes([random_scenario(seed) for seed in range(20)])
