from random import Random
from unittest.mock import patch

from hypothesis import given

from engines.market import Timed
from engines.messages import Side, Traded
from engines.optimark import Cycle, Profile, aggregation, events, pairs
from tests.engines.optimark.builders import PRICES, market_with, random_steps, region, seeds
from tests.engines.optimark.twin import Twin


def both_logs(steps):
    market, twin = market_with(), Twin(PRICES)
    log = []
    for time, step in enumerate(steps):
        twin.apply(step, time)
        for event in market.apply(step):
            match event:
                case events.AttractorFailed():
                    sizes = range(event.max, event.min - 1, -100)
                    log += [("tried", event.id, event.price, size) for size in sizes]
                case events.AttractorFilled():
                    log.append(("tried", event.id, event.price, event.quantity))
                case Traded(buy, sell, price, quantity):
                    log.append((type(event).__name__.lower(), buy, sell, price, quantity))
    return log, twin.log


def trades_in(log):
    return [row for row in log if row[0] != "tried"]


@given(seeds)
def test_every_attractor_and_trade_is_the_twins(seed):
    with patch.object(aggregation, "MAX_LISTED", 10_000):
        log, twins = both_logs(random_steps(Random(seed)))
    assert log == twins


@given(seeds)
def test_the_shortcuts_for_crowded_markets_change_no_trade(seed):
    with patch.object(aggregation, "MAX_LISTED", 0), patch.object(pairs, "_MOST_LINES", 2):
        log, twins = both_logs(random_steps(Random(seed)))
    assert trades_in(log) == trades_in(twins)


def test_attractors_past_the_listed_failures_are_still_reported():
    names = [f"b{number}" for number in range(30)]
    market = market_with(
        *(Profile(name, Side.BUY, (region(5, 100),)) for name in names),
        Profile("s", Side.SELL, (region(5, 3000, 3000),)),
    )
    history = [Timed(0, event) for event in market.apply(Cycle())]
    assert market.report(history) == {"attractors": [*names, "s"]}
    assert Timed(0, events.FailuresOmitted(10, tuple(names[20:]))) in history
