import re
from collections import Counter
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from engines import primex as px
from engines.messages import Audience, Cancelled, Refused, Side
from engines.scenario import run
from marketlab.kit.testing import laws
from tests.engines.primex.random_scenarios import NAMES, random_scenario
from tests.engines.primex.twin import Twin

scenarios = st.integers(0, 2**32).map(random_scenario)


def accepted_steps(finished):
    return [step for step in finished.steps if not isinstance(step.events[0], Refused)]


def events_of(finished, *kinds):
    return [event for _time, event in finished.history if isinstance(event, kinds)]


@given(scenarios)
def test_the_engine_agrees_with_its_literal_twin(scenario):
    finished, twin = run(scenario), Twin(scenario.setup)
    for step in accepted_steps(finished):
        twin.apply(step.command)
    trades = events_of(finished, px.Filled)
    assert [(each.buy, each.sell, each.quantity, each.price) for each in trades] == twin.trades
    result = finished.result()
    assert {payer: Decimal(fee) for payer, fee in result["fees"].items()} == +twin.fees
    assert result["returned"] == +twin.returned


@given(scenarios)
def test_every_share_entered_is_traded_handed_back_or_still_open(scenario):
    finished = run(scenario)
    unexplained = Counter()
    for _time, command, _events in accepted_steps(finished):
        if isinstance(command, px.Cross):
            unexplained.update({command.order_id(side): command.quantity for side in Side})
        elif isinstance(command, px.Order | px.Pri | px.GoAlong | px.Respond) and command.quantity:
            unexplained[command.id] = command.quantity
    entered = list(unexplained)
    for trade in events_of(finished, px.Filled):
        unexplained.subtract({trade.buy: trade.quantity, trade.sell: trade.quantity})
    for event in events_of(finished, px.Returned, px.Lapsed, px.Expired, Cancelled):
        unexplained[event.id] -= event.quantity
    view = finished.market.view(Audience.REFEREE)
    still_open = {each.terms.id: each.quantity for each in view.auctions}
    still_open |= {each.id: each.quantity for each in view.indications}
    assert {id: unexplained[id] for id in entered if unexplained[id]} == still_open
    assert sum(account.open_shares for account in view.accounts) == sum(still_open.values())


@given(scenarios)
def test_shares_and_cash_leave_only_by_routing_and_fees(scenario):
    finished = run(scenario)
    trades = events_of(finished, px.Filled)
    routed = [(t.side.sign * t.quantity, t.price) for t in trades if t.how is px.How.ROUTED]
    accounts = finished.market.view(Audience.REFEREE).accounts
    assert sum(account.position for account in accounts) == sum(shares for shares, _ in routed)
    spent = sum(shares * price for shares, price in routed) + sum(trade.fee for trade in trades)
    assert sum(account.cash for account in accounts) == -spent


@given(scenarios)
def test_no_fill_breaks_a_condition_or_lies_outside_the_quote(scenario):
    quote, orders = scenario.setup, {}
    for _time, command, events in accepted_steps(run(scenario)):
        if isinstance(command, px.Quote):
            quote = command
        elif isinstance(command, px.Order):
            orders[command.id] = command
        for trade in (event for event in events if isinstance(event, px.Filled)):
            assert quote.bid == trade.bid <= trade.price <= trade.ask == quote.ask
            assert trade.quantity > 0
            assert trade.price * 100 % 1 == 0 or trade.price * 2 == quote.bid + quote.ask
            for order_id, quoted in ((trade.buy, quote.ask), (trade.sell, quote.bid)):
                order = orders.get(order_id)
                if order and order.price:
                    assert order.side.sign * (order.price - trade.price) >= 0
                if order and trade.how is not px.How.ROUTED:
                    assert abs(quoted - trade.price) * 100 >= order.min_improvement


@given(scenarios, st.sampled_from([*NAMES, Audience.PUBLIC]))
def test_no_view_or_revealed_event_holds_anothers_secret(scenario, viewer):
    market = scenario.new_market()
    for command in scenario.steps:
        shown = [market.reveal(event, viewer) for event in market.apply(command)]
        view = market.view(viewer)
        # Statements alone may name others, and only once their day is over.
        statements = [each.statement for each in view.accounts if each.statement]
        assert all(each.trader == viewer and each.day < view.day for each in statements)
        text = repr((shown, view))
        for statement in statements:
            text = text.replace(repr(statement), "")
        for name in re.findall(r"<\w+>(?:-buy|-sell)?", text):
            assert viewer in (name, market.owner_of(name))
        for trade in (event for event in shown if isinstance(event, px.Filled)):
            if not (trade.buyer and trade.seller):
                assert px.PAMM not in (trade.buy, trade.sell)
                assert not re.search("match|balance|guarantee|cross", trade.how)


@given(scenarios)
def test_refusals_change_nothing_and_runs_survive_storage(scenario):
    laws.assert_refusals_change_nothing(scenario)
    laws.assert_survives_storage(scenario)


def test_another_process_gives_the_same_events():
    laws.assert_same_in_other_processes([random_scenario(seed) for seed in range(30)])
