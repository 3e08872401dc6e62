"""OptiMark written straight from its rules, with every coordinate listed. Slow, and easy to check.

Prices are whole numbers on a tick of 1, sizes are shares, and priorities are tenths.
"""

from itertools import product

from engines.messages import Cancel, Side
from engines.optimark import Cycle, Profile, ProfileClass, Quote, Region

CLASSES = ["book", "customer", "principal", "cqs"]


class Order:
    def __init__(self, profile, time, prices):
        self.id, self.side, self.time = profile.id, profile.side, time
        self.rank = CLASSES.index(profile.class_)
        self.is_cqs = profile.class_ == "cqs"
        self.sizes = range(100, max(region.max for region in profile.regions) + 1, 100)
        self.first = {
            (price, size): first_priority(profile, price, size)
            for price, size in product(prices, self.sizes)
        }
        self.now = self.first
        self.traded = 0

    def priority(self, price, size):
        return self.now.get((price, size), 0)

    def standing(self, price, size):
        return all(self.priority(price, smaller) == 10 for smaller in range(100, size + 1, 100))

    def trade(self, shares):
        self.traded += shares
        self.now = {
            (price, size): min(
                self.first.get((price, each), 0)
                for each in range(size, size + self.traded + 1, 100)
            )
            for price, size in self.first
        }


def accepts(side, limit, price):
    return price <= limit if side is Side.BUY else price >= limit


def first_priority(profile, price, size):
    if profile.cap is not None and size > profile.cap:
        return 0
    covering = [
        int(region.priority * 10)
        for region in profile.regions
        if region.min <= size <= region.max and accepts(profile.side, region.price, price)
    ]
    return max(covering, default=0)


class Twin:
    """`log` gets ("tried", id, price, size) for each attractor, and each trade with its stage."""

    def __init__(self, prices):
        self.prices = prices
        self.profiles, self.quotes, self.log = [], [], []

    def apply(self, command, time):
        match command:
            case Profile():
                self.profiles.append(Order(command, time, self.prices))
            case Cancel():
                self.profiles = [order for order in self.profiles if order.id != command.id]
            case Quote(bid, bid_size, ask, ask_size):
                self.quotes = [
                    Order(Profile("CQS", side, (region,), ProfileClass.CQS), 10**9, self.prices)
                    for side, region in (
                        (Side.BUY, Region(bid, bid_size)),
                        (Side.SELL, Region(ask, ask_size)),
                    )
                ]
            case Cycle():
                while self.aggregate_once():
                    pass
                while self.negotiate_once():
                    pass

    def orders(self, side):
        return [order for order in self.profiles + self.quotes if order.side is side]

    def queue(self, side):
        coordinates = []
        for order in self.orders(side):
            for size in order.sizes:
                if prices := [p for p in self.prices if order.priority(p, size) == 10]:
                    price = max(prices) if side is Side.BUY else min(prices)
                    conditional = not order.standing(price, size)
                    rank = (-side.sign * price, conditional, order.rank, order.time, -size)
                    coordinates.append((rank, (order, price, size)))
        return [coordinate for _rank, coordinate in sorted(coordinates, key=lambda row: row[0])]

    def aggregate_once(self):
        queues = {side: self.queue(side) for side in Side}
        failed = set()
        while True:
            waiting = [
                [each for each in queue if not each[0].is_cqs and each not in failed]
                for queue in queues.values()
            ]
            heads = [line[0] for line in waiting if line]
            if not heads:
                return False
            order, price, size = min(heads, key=lambda head: head[0].time)
            self.log.append(("tried", order.id, price, size))
            opposite = queues[order.side.opposite]
            if shares := fill(opposite, price, size):
                break
            failed.add((order, price, size))
        while True:
            better = price - order.side.sign
            sizes = [s for s in reversed(order.sizes) if order.priority(better, s) == 10]
            filling = [s for s in sizes if s >= size and fill(opposite, better, s)]
            if not filling:
                break
            price, size = better, filling[0]
            shares = fill(opposite, price, size)
        for other, quantity in shares.items():
            buyer, seller = (order, other) if order.side is Side.BUY else (other, order)
            self.trade("aggregated", buyer, seller, price, quantity)
        return True

    def negotiate_once(self):
        possible = [
            (rank_in_negotiation(buyer, seller, price, size), (buyer, seller, price, size))
            for buyer, seller in product(self.orders(Side.BUY), self.orders(Side.SELL))
            if not (buyer.is_cqs and seller.is_cqs)
            for price, size in product(self.prices, buyer.sizes)
            if buyer.priority(price, size) and seller.priority(price, size)
        ]
        if possible:
            self.trade("negotiated", *min(possible, key=lambda row: row[0])[1])
        return bool(possible)

    def trade(self, stage, buyer, seller, price, quantity):
        self.log.append((stage, buyer.id, seller.id, price, quantity))
        buyer.trade(quantity)
        seller.trade(quantity)


def fill(queue, price, wanted):
    shares = {}
    for order, limit, size in queue:
        rise = size - shares.get(order, 0)
        if accepts(order.side, limit, price) and 0 < rise <= wanted:
            shares[order] = size
            wanted -= rise
    return None if wanted else shares


def rank_in_negotiation(buyer, seller, price, size):
    return (
        -buyer.priority(price, size) * seller.priority(price, size),
        -(buyer.standing(price, size) + seller.standing(price, size)),
        sorted((buyer.rank, seller.rank)),
        sorted((buyer.time, seller.time)),
        -size,
        price if buyer.time < seller.time else -price,
    )
