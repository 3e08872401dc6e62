"""Random trading days, dense in quotes, ties, breaks and closes at the daily limit."""

from decimal import Decimal
from random import Random

from hypothesis import strategies as st

from engines.arrowhead import (
    Amend,
    Close,
    Condition,
    Halt,
    Lunch,
    Open,
    Order,
    Preclose,
    Resume,
    Rules,
    Setup,
    Start,
    Ticks,
    ticks_around,
)
from engines.messages import Cancel, Side, Wait
from engines.scenario import Scenario

TRADERS = ("ann", "ben", "cho", "dai")


def random_day(seed):
    chance = Random(seed)
    return _sweeps(chance) if chance.random() < 0.3 else _anything(chance)


def _sweeps(chance):
    """A thin book that orders run up and down, into the bands and 2009's pauses."""
    setup = Setup(chance.choice([*Rules, Rules.TODAY]), Decimal(100), 1, phase=Start.CONTINUOUS)
    steps = [
        Order(f"at{price}", Side.BUY if price < 100 else Side.SELL, 1, Decimal(price))
        for price in range(70, 132, chance.randint(2, 4))
    ]
    for number in range(25):
        side = Side.BUY if chance.random() < 0.6 else Side.SELL
        price = chance.choice([None, Decimal(chance.randint(92, 114))])
        condition = Condition.IOC if chance.random() < 0.1 else None
        steps.append(Order(f"o{number}", side, chance.randint(1, 4), price, condition))
        steps += chance.choice([[], [Cancel(f"o{number}")], [Wait(Decimal(20))]])
    return Scenario("arrowhead", setup, tuple(steps))


def _anything(chance):
    rules = chance.choice(list(Rules))
    small = rules is Rules.TODAY and chance.random() < 0.1
    setup = Setup(
        rules,
        # Bases where the tick or the interval changes nearby, and one that is off the tick.
        Decimal(chance.choice(["3"] if small else ["20", "20", "90", "90", "90.5", "198", "2990"])),
        chance.choice([1, 100]),
        Ticks.SMALL if small else Ticks.STANDARD,
        chance.choice(list(Start)),
    )
    stride = chance.choice([1, 3, 4]) * (10 if small or setup.base_price > 1000 else 1)
    prices = ticks_around(setup, setup.base_price, stride * chance.choice([1, 4, 10]))[::stride]
    buying = chance.choice([0.5, 0.5, 0.2, 0.8])
    market_orders = chance.choice([0.05, 0.15, 0.5])
    largest = chance.choice([2, 5, 25])
    steps, ids = [], []

    def order(side, price, units):
        ids.append(f"o{len(ids)}")
        condition = chance.choice(list(Condition)) if chance.random() < 0.15 else None
        return Order(ids[-1], side, units * setup.unit, price, condition, chance.choice(TRADERS))

    if chance.random() < 0.5:  # a ladder for sweeps to climb
        steps += [order(Side.BUY if p < setup.base_price else Side.SELL, p, 1) for p in prices]
    for _step in range(chance.randint(5, 40)):
        kind, units = chance.random(), chance.randint(1, largest)
        if kind < 0.6 or not ids:
            side = Side.BUY if chance.random() < buying else Side.SELL
            price = None if chance.random() < market_orders else chance.choice(prices)
            steps.append(order(side, price, units))
        elif kind < 0.68:
            steps.append(Cancel(chance.choice(ids[-6:])))
        elif kind < 0.74:
            price = chance.choice([None, chance.choice(prices)])
            steps.append(Amend(chance.choice(ids), price, chance.choice([None, setup.unit])))
        elif kind < 0.87:
            steps.append(Wait(Decimal(chance.choice([1, 3, 30, 60, 180, 300, 4000]))))
        elif kind < 0.89:
            price = chance.choice([Decimal("90.25"), Decimal(-1), prices[0]])
            steps.append(
                Order(chance.choice([*ids, "odd"]), Side.BUY, chance.randint(-1, 1), price)
            )
        else:
            phase_steps = [Open, Lunch, Halt, Resume, Preclose, Close]
            steps.append(chance.choices(phase_steps, [12, 3, 2, 6, 1, 0.3])[0]())
    return Scenario("arrowhead", setup, (*steps, Close()))


# Hypothesis draws only the seed: a day drawn field by field seldom gets as far as a quote.
days = st.integers(0, 2**32).map(random_day)
