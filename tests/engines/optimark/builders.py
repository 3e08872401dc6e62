"""Short ways to write markets, and random ones. The tick is 1 unless a test says otherwise."""

from decimal import Decimal
from random import Random

from hypothesis import strategies as st

from engines.messages import Cancel, Side, Traded, Wait
from engines.optimark import (
    Cycle,
    EndDay,
    OptiMark,
    Profile,
    ProfileClass,
    Quote,
    Region,
    Setup,
    StartDay,
)
from engines.scenario import Scenario

PRICES = range(1, 9)
CLASSES = (ProfileClass.BOOK, ProfileClass.CUSTOMER, ProfileClass.CUSTOMER, ProfileClass.PRINCIPAL)


def region(price, largest, smallest=100, priority=1):
    return Region(Decimal(str(price)), largest, smallest, Decimal(str(priority)))


def market_with(*commands, tick=1, interval=None):
    market = OptiMark(Setup(Decimal(tick), interval))
    for command in commands:
        market.apply(command)
    return market


def only(kind, events):
    return [event for event in events if isinstance(event, kind)]


class Mirror:
    """Writes a test once for both sides. It reads as written for buyers; for sellers the sides
    swap and prices reflect around 50."""

    def __init__(self, side):
        self.side, self.other = side, side.opposite

    def price(self, price):
        return Decimal(50 + self.side.sign * (price - 50))

    def buy(self, name, *regions, **options):
        return self._profile(name, self.side, regions, options)

    def sell(self, name, *regions, **options):
        return self._profile(name, self.other, regions, options)

    def quote(self, bid, bid_size, ask, ask_size):
        bids, asks = self.pair((self.price(bid), bid_size), (self.price(ask), ask_size))
        return Quote(*bids, *asks)

    def pair(self, buyers, sellers):
        return (buyers, sellers)[:: self.side.sign]

    def trades(self, events):
        return [
            (*self.pair(trade.buy, trade.sell), self.price(trade.price), trade.quantity)
            for trade in only(Traded, events)
        ]

    def cycle(self, *commands):
        return self.trades(market_with(*commands).apply(Cycle()))

    def _profile(self, name, side, regions, options):
        drawn = tuple(region(self.price(price), *rest) for price, *rest in regions)
        return Profile(name, side, drawn, **options)


def random_profile(chance, name, *, lots, gladness):
    regions = []
    for _ in range(chance.choice((1, 1, 2, 3, 5))):
        largest = chance.randint(1, lots)
        smallest = chance.choice((1, 1, largest, chance.randint(1, largest)))
        tenths = 10 if chance.random() < gladness else chance.choice((0, 2, 3, 4, 5, 6, 8, 9))
        regions.append(region(chance.choice(PRICES), largest * 100, smallest * 100, tenths / 10))
    return Profile(
        name,
        chance.choice(list(Side)),
        tuple(regions),
        chance.choice(CLASSES),
        cap=chance.randint(1, lots) * 100 if chance.random() < 0.2 else None,
        trader=chance.choice(("ann", "bob", None)),
    )


def random_steps(chance):
    """Profiles, quotes, cancellations and cycles, crowded onto few prices so that they tie."""
    shape = {"lots": chance.choice((4, 12, 20)), "gladness": chance.choice((0.1, 0.6, 1))}
    steps = []
    for number in range(chance.randint(4, 22)):
        kind = chance.random()
        if kind < 0.8:
            steps.append(random_profile(chance, f"p{number}", **shape))
        elif kind < 0.88:
            bid, ask = (Decimal(chance.choice(PRICES)) for _ in Side)
            steps.append(Quote(bid, chance.randint(1, 9) * 100, ask, chance.randint(1, 9) * 100))
        elif kind < 0.92:
            steps.append(Cancel(f"p{chance.randint(0, number)}"))
        else:
            steps.append(Cycle())
    return [*steps, Cycle(), Cycle()]


def random_scenario(seed):
    """`random_steps`, with a schedule, the ends of days and faulty commands mixed in."""
    chance = Random(seed)
    steps = random_steps(chance)
    extras = [
        Wait(Decimal(200)),
        Wait(Decimal(-1)),
        EndDay(),
        StartDay(),
        Profile("p1", Side.BUY, (region(4, 150),)),
        Profile("p2", Side.SELL, (region(4, 100), region("4.5", 100))),
        Quote(Decimal(3), 100, Decimal(4), 0),
    ]
    for extra in chance.sample(extras, 3):
        steps.insert(chance.randrange(len(steps)), extra)
    return Scenario("optimark", Setup(Decimal(1), chance.choice((None, 90))), tuple(steps))


seeds = st.integers(0, 2**32)
scenarios = seeds.map(random_scenario)
