from collections import defaultdict
from dataclasses import replace

import pytest

from engines.arrowhead.lab import BookAdapter, BrakedAdapter, UnbrakedAdapter
from engines.comparison.adapter import MAKERS
from engines.comparison.intervals import estimate
from engines.comparison.makers import Experience, Makers, cost_past_the_quote
from engines.comparison.measures import BP_PER_TICK, measure
from engines.comparison.session import play
from engines.comparison.study import Arm, Study
from engines.comparison.world import (
    NEWS_LAG_PERIODS,
    START_PRICE,
    YOU,
    Conditions,
    Role,
    Urgency,
    make_world,
)
from engines.messages import Side
from engines.primex.lab import AuctionAdapter
from engines.routing.events import PartMissed
from engines.routing.lab import RouterAdapter, UnroutedAdapter
from engines.scenario import read_scenario, run, write_scenario
from marketlab.compare.experiments import experiments
from marketlab.compare.markets import one_arm_each

QUICK = Conditions(practice_sessions=0)
STUDY = Study((), 1, seed=3)
every_market = pytest.mark.parametrize("adapter", [arm.adapter for arm in one_arm_each(QUICK)])


def played(adapter, world, conditions=QUICK):
    return play(world, adapter(conditions, defaultdict(Experience), world.seed))


def flat(world):
    return replace(world, path=(float(START_PRICE),) * len(world.path))


def replayed(session):
    return run(read_scenario(write_scenario(session.adapter.scenario("A run"))))


def test_more_traders_or_another_order_leave_the_other_draws_alone():
    few = make_world("a", Conditions(traders=10))
    many = make_world("a", Conditions(size=100, traders=50))
    assert few.path == many.path != make_world("b", Conditions()).path
    assert {need for need in few.needs if need.name != YOU} < set(many.needs)


@every_market
def test_gains_and_fees_sum_to_zero(adapter):
    outcome = STUDY.outcome(Arm(adapter, QUICK), 1)
    gains = [figure for name, figure in outcome._asdict().items() if name.startswith("gain_")]
    assert sum(gains) == pytest.approx(0, abs=1e-5)
    assert outcome.gain_makers_bp != 0
    assert (outcome.gain_fees_bp > 0) == (adapter is AuctionAdapter)


def test_the_fees_counted_are_the_engines():
    session = STUDY.session(Arm(AuctionAdapter, QUICK), 1)
    dollars = sum(map(float, replayed(session).result()["fees"].values()))
    assert sum(fill.fee for fill in session.adapter.fills) == pytest.approx(100 * dollars)


@every_market
@pytest.mark.parametrize("urgency", Urgency)
def test_mirroring_every_side_and_price_changes_no_figure(adapter, urgency):
    def mirrored(world):
        needs = tuple(need._replace(side=need.side.opposite) for need in world.needs)
        return replace(world, path=tuple(2 * START_PRICE - v for v in world.path), needs=needs)

    conditions = replace(QUICK, urgency=urgency)
    worlds = [make_world("m", conditions, with_you=with_you) for with_you in (True, False)]
    buying = measure(*(played(adapter, world) for world in worlds))
    selling = measure(*(played(adapter, mirrored(world)) for world in worlds))
    assert selling == pytest.approx(buying)


@every_market
def test_a_tiny_order_alone_pays_half_the_spread_and_moves_nothing(adapter):
    conditions = replace(QUICK, size=100, urgency=Urgency.URGENT, traders=0, hidden_percent=0)
    worlds = (flat(make_world("t", conditions, with_you=each)) for each in (True, False))
    outcome = measure(*(played(adapter, world, conditions) for world in worlds))
    # The makers want 1.5 ticks, which only the PTS venues need not round up.
    assert outcome.shortfall_bp == pytest.approx(
        (1.5 if adapter is RouterAdapter else 2) * BP_PER_TICK
    )
    assert (outcome.filled_percent, outcome.impact_bp) == (100, 0)


@every_market
def test_never_trading_is_charged_what_finishing_would_cost(adapter):
    conditions = replace(QUICK, size=10_000, traders=0, leak_percent=0, hidden_percent=0)
    worlds = (flat(make_world("t", conditions, with_you=each)) for each in (True, False))
    outcome = measure(*(played(adapter, world, conditions) for world in worlds))
    assert cost_past_the_quote(10_000) == 2_000 * 2 + 4_000 * 6 + 2_000 * 14
    assert outcome.shortfall_bp == pytest.approx((2 + 5.6) * BP_PER_TICK)
    assert (outcome.filled_percent, outcome.seconds_to_fill) == (0, 450)


@every_market
def test_makers_learn_of_losses_only_where_some_traders_are_informed(adapter):
    def loss_a_share(informed_percent):
        conditions = replace(QUICK, informed_percent=informed_percent)
        losses = []
        for seed in "abcdefgh":
            memory = defaultdict(Experience)
            play(make_world(seed, conditions, with_you=False), adapter(conditions, memory, seed))
            losses.append(memory[MAKERS].lost / memory[MAKERS].shares)
        return estimate(losses)

    assert loss_a_share(0).sign == 0
    assert loss_a_share(100).low > 2


@every_market
def test_the_informed_gain_on_every_trade_and_nobody_overfills(adapter):
    conditions = replace(QUICK, size=100_000, urgency=Urgency.STEADY, informed_percent=50)
    session = STUDY.session(Arm(adapter, conditions), 2)
    world = session.world
    informed = {need.name for need in world.needs if need.role is Role.INFORMED}
    fills = [fill for fill in session.adapter.fills if fill.trader in informed]
    assert min(fill.bought * (world.value(fill.period) - fill.price) for fill in fills) >= 0
    assert all(session.adapter.traded[need.name] <= need.size for need in world.needs)


@every_market
def test_nobody_but_the_informed_acts_on_the_value_before_it_is_news(adapter):
    conditions = replace(QUICK, informed_percent=0)
    usual, jumped = (make_world("n", replace(conditions, jump_ticks=jump)) for jump in (0, 30))
    heard = next(need.arrives for need in usual.needs if need.name == YOU) + NEWS_LAG_PERIODS
    before, after = played(adapter, usual).touches, played(adapter, jumped).touches
    assert before[:heard] == after[:heard]
    assert after[heard].ask > before[heard].ask


def test_a_spread_follows_from_experience_and_not_from_capital():
    def after_selling_before(rise, capital):
        makers = Makers("m", capital, Experience())
        makers.begin_period(START_PRICE, 0)
        makers.note_trade(round(-20_000 * capital), 0)
        for _ in range(NEWS_LAG_PERIODS):
            makers.begin_period(START_PRICE + rise, 0)
        return makers.half_spread

    assert after_selling_before(0, 1) == after_selling_before(0, 0.2) == 1.25
    assert after_selling_before(4, 1) == after_selling_before(4, 0.2) == 3.25


@every_market
def test_a_runs_scenario_gives_the_same_trades(adapter):
    session = STUDY.session(Arm(adapter, QUICK), 1)
    result = replayed(session).result()
    bought = [fill.bought for fill in session.adapter.fills if fill.bought > 0]
    assert [trade["quantity"] for trade in result["trades"]] == bought != []
    assert result["rejected"] == []


def test_routed_parts_miss_only_when_venues_are_slow():
    def misses(delay_ms):
        session = STUDY.session(Arm(RouterAdapter, replace(QUICK, delay_ms=delay_ms)), 1)
        return sum(isinstance(event, PartMissed) for _, event in replayed(session).history)

    assert misses(0) == 0 < misses(500)


def test_with_no_delay_the_router_never_costs_more():
    conditions = replace(QUICK, size=2_000, urgency=Urgency.URGENT)
    savings = [
        STUDY.outcome(Arm(UnroutedAdapter, conditions), number).shortfall_bp
        - STUDY.outcome(Arm(RouterAdapter, conditions), number).shortfall_bp
        for number in range(4)
    ]
    assert min(savings) >= 0 < max(savings)


def test_only_the_braked_arm_of_a_shock_meets_a_sequential_quote():
    def kinds(arm):
        return {quote["kind"] for quote in replayed(STUDY.session(arm, 1)).result()["quotes"]}

    line = experiments()["shock"].lines["peak"]
    (braked,), (unbraked,) = line[-1].plus, line[-1].minus
    assert (braked.adapter, unbraked.adapter) == (BrakedAdapter, UnbrakedAdapter)
    assert "sequential" in kinds(braked) - kinds(unbraked)
    assert STUDY.outcome(line[0].plus[0], 1) == STUDY.outcome(line[0].minus[0], 1)


def test_makers_react_only_to_orders_that_their_market_shows():
    def asks(adapter, leak_percent):
        session = STUDY.session(Arm(adapter, replace(QUICK, leak_percent=leak_percent)), 1)
        return [touch.ask for touch in session.touches]

    cycles = one_arm_each(QUICK)[0].adapter
    assert asks(cycles, 0) == asks(cycles, 50)
    assert asks(BookAdapter, 0) != asks(BookAdapter, 50)


def test_a_steady_order_falls_due_evenly_and_wholly():
    world = make_world("s", Conditions(1_800, Urgency.STEADY, traders=0))
    (need,) = world.needs
    assert need.side is Side.BUY
    due = [need.due_by(need.arrives + periods) for periods in (-1, 0, 8, 17)]
    assert due == [0, 100, 900, 1_800]


def test_hiding_capital_in_primex_does_not_remove_it():
    def cost(hidden_percent):
        conditions = replace(
            QUICK, urgency=Urgency.URGENT, traders=0, hidden_percent=hidden_percent
        )
        worlds = (flat(make_world("h", conditions, with_you=each)) for each in (True, False))
        return measure(
            *(played(AuctionAdapter, world, conditions) for world in worlds)
        ).shortfall_bp

    assert cost(0) == cost(50) == cost(80) > 0
