import re
from collections import Counter

import msgspec
from hypothesis import given

from engines.messages import Audience, Cancelled, Refused, Traded
from engines.optimark import CQS, Profile, Quote, events
from engines.scenario import run
from marketlab.kit.testing import laws
from tests.engines.optimark.builders import only, random_scenario, scenarios
from tests.engines.optimark.twin import first_priority


def accepted(finished, kind):
    return [
        step.command
        for step in finished.steps
        if isinstance(step.command, kind) and not only(Refused, step.events)
    ]


def fills_in(happened):
    """Each party's shares at each price. An aggregation is one fill for its attractor."""
    attractor_seen = False
    for event in happened:
        if isinstance(event, events.AttractorFilled):
            attractor_seen = False
        if not isinstance(event, Traded):
            continue
        for party in (event.buy, event.sell):
            if party != getattr(event, "attractor", None):
                yield party, event.price, event.quantity
            elif not attractor_seen:
                attractor_seen = True
                yield party, event.price, event.volume


@given(scenarios)
def test_every_share_entered_is_traded_withdrawn_or_still_open(scenario):
    finished = run(scenario)
    balance = Counter()
    for _time, event in finished.history:
        if isinstance(event, events.ProfileEntered):
            balance[event.id] += event.quantity
        elif isinstance(event, Traded):
            balance.subtract({event.buy: event.quantity, event.sell: event.quantity})
        elif isinstance(event, Cancelled | events.Expired):
            balance[event.id] -= event.quantity
    del balance[CQS]
    still_open = finished.market.view(Audience.REFEREE).profiles
    assert balance == Counter({each.profile.id: each.remaining for each in still_open})


@given(scenarios)
def test_no_fill_breaks_a_limit_a_minimum_or_a_cap(scenario):
    finished = run(scenario)
    profiles = {profile.id: profile for profile in accepted(finished, Profile)}
    total = Counter()
    for party, price, quantity in fills_in(event for _time, event in finished.history):
        total[party] += quantity
        if party != CQS:
            assert first_priority(profiles[party], price, quantity) > 0
            assert first_priority(profiles[party], price, total[party]) > 0


@given(scenarios)
def test_the_quote_trades_within_its_prices_and_sizes(scenario):
    for step in run(scenario).steps:
        if isinstance(step.command, Quote) and not only(Refused, step.events):
            bid, bid_left, ask, ask_left = msgspec.structs.astuple(step.command)
        for trade in only(Traded, step.events):
            if trade.buy == CQS:
                bid_left -= trade.quantity
                assert trade.price <= bid and bid_left >= 0
            if trade.sell == CQS:
                ask_left -= trade.quantity
                assert trade.price >= ask and ask_left >= 0


@given(scenarios)
def test_nobody_is_shown_anothers_profile(scenario):
    finished = run(scenario)
    market = finished.market
    for viewer in ("ann", "p0", "referee", Audience.PUBLIC):
        shown = [market.view(viewer), *(market.reveal(e, viewer) for _time, e in finished.history)]
        text = msgspec.json.encode(shown).decode()
        assert {market.owner_of(name) for name in re.findall(r'"(p\d+)"', text)} <= {viewer}
        assert not re.search("shortfall|stack|buyer|attractor|nothing_changed", text)


@given(scenarios)
def test_refusals_change_nothing_and_everything_survives_storage(scenario):
    laws.assert_refusals_change_nothing(scenario)
    laws.assert_survives_storage(scenario)


def test_other_processes_give_the_same_events():
    laws.assert_same_in_other_processes([random_scenario(seed) for seed in range(20)])
