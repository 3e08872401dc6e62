"""Seeded random days, dense enough that orders split, miss, lapse and wait."""

from decimal import Decimal
from random import Random

from engines import routing as sor
from engines.messages import Cancel, Side, Wait
from engines.scenario import Scenario

TRADERS = ("ann", "bob", "cy")
_PHASE_STEPS = (sor.Open, sor.Open, sor.Lunch, sor.Preclose, sor.Close, sor.Halt, sor.Resume)


def random_scenario(seed, *, delays=True, length=70):
    chance = Random(seed)
    base = chance.choice((1000, 1000, 5000))  # at 5,000 the PTS unit changes
    setup = sor.Setup(
        Decimal(base),
        unit=chance.choice((1, 4, 100)),
        ticks=chance.choice(list(sor.Ticks)),
        phase=chance.choice((sor.Start.CONTINUOUS,) * 4 + (sor.Start.PREOPEN,)),
        high=Decimal(base + chance.choice((0, 50))),
        low=Decimal(base - chance.choice((0, 50))),
        max_distance=Decimal(chance.choice(("0.03", "0.03", "0.001"))),
        weekday=chance.choice((None, *sor.Weekday)),
    )
    steps = []
    if delays:
        steps += [sor.Delay(venue, Decimal(chance.randint(0, 2))) for venue in sor.Venue]
    while len(steps) < length:
        steps += _some_steps(chance, setup, len(steps))
    return Scenario("routing", setup, tuple(steps))


def _some_steps(chance, setup, number):
    pick, name = chance.choice, f"order-{number}"
    side, trader, venue = pick(list(Side)), pick(TRADERS), pick(list(sor.Venue))
    earlier = f"order-{chance.randint(max(number - 12, 0), number)}"
    quantity = setup.unit * pick((1, 3, 5, 10, 10, 20, 30))
    tick = 1 if setup.base_price == 1000 else 10
    price = setup.base_price + tick * pick((-2, -1, 0, 0, 1, 2, 3, 40)) * -side.sign
    fine = setup.base_price + Decimal(chance.randint(-2, 6)) / 2 * -side.sign
    limit, system = pick((None, price, price + 3 * tick * side.sign)), pick(list(sor.System))
    margin = {"margin": pick((False,) * 5 + (True,)), "trader": trader}
    later = pick((False,) * 4 + (True,))
    choices = (
        (8, [sor.Rest(name, sor.Venue.TSE, side, quantity, price - tick * side.sign, trader)]),
        (14, [sor.Rest(name, venue, side, quantity, fine, trader)]),
        (3, [sor.Rest(name, sor.Venue.R_CROSS, side, quantity, price, trader)]),
        (9, [sor.Route(name, side, quantity, limit, pick(list(sor.Router)), **margin)]),
        (4, [sor.Direct(name, venue, side, quantity, limit, next_day=later, **margin)]),
        (2, [sor.Order(name, side, quantity, limit, pick((None, *sor.Condition)), trader)]),
        (4, [Cancel(earlier)]),
        (4, [sor.Amend(earlier, limit, pick((None, quantity)))]),
        (4, [Wait(Decimal(pick((1, 1, 2, 200))))]),
        (1, [sor.Outage(system)]),
        (2, [sor.Restore(system)]),
        (1, [pick(_PHASE_STEPS)()]),
        (0.3, [sor.SetTime(pick(("8:00", "10:00", "15:59:59", "17:00", "23:58")))]),
        (0.4, [sor.Close(), sor.NextDay(), sor.Open()]),
    )
    weights, steps = zip(*choices, strict=True)
    return chance.choices(steps, weights)[0]
