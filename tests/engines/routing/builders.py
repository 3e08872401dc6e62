"""Markets for tests. Each test is written for a buy, and `Mirror` mirrors it around 1,000 yen."""

from decimal import Decimal

from engines.messages import Refused, Side, Traded
from engines.routing import Direct, Rest, Route, Routing, Setup, Start, Venue

JAX, SELECT, ALPHA, TSE, J_MARKET, X_MARKET, R_CROSS = Venue


def market(base_price=1000, **settings):
    return Routing(Setup(base_price, **{"phase": Start.CONTINUOUS, **settings}))


def play(routing, *commands):
    """The events of commands that must all be accepted."""
    events = [event for command in commands for event in routing.apply(command)]
    assert not only(Refused, events)
    return events


def only(kind, events):
    return [event for event in events if isinstance(event, kind)]


class Mirror:
    """The TSE bids 1,000 for 500 shares, and offers 300 at 1,001 and 900 at 1,002."""

    def __init__(self, side, high=1010, **settings):
        self.side = side
        extreme = {"high" if side is Side.BUY else "low": self.price(high)}
        self.market = market(**extreme, **settings)
        self.play(Rest("tb", TSE, side, 500, 1000))
        self.offer("t1", TSE, 300, 1001)
        self.offer("t2", TSE, 900, 1002)

    def price(self, for_a_buy):
        return for_a_buy and 1000 + self.side.sign * (Decimal(for_a_buy) - 1000)

    def play(self, *commands):
        return play(self.market, *commands)

    def offer(self, name, venue, quantity, price):
        return self.play(Rest(name, venue, self.side.opposite, quantity, self.price(price)))

    def route(self, quantity, price=None, name="me", **more):
        return self.play(Route(name, self.side, quantity, self.price(price), **more))

    def direct(self, venue, quantity, price, name="me", **more):
        return self.play(Direct(name, venue, self.side, quantity, self.price(price), **more))

    def parties(self, taker, maker):
        return (taker, maker) if self.side is Side.BUY else (maker, taker)

    def trades(self, events):
        """Venue, shares and price of each trade, with the price as it would be for a buy."""
        return [
            (trade.venue, trade.quantity, str(self.price(trade.price)).removesuffix(".0"))
            for trade in only(Traded, events)
        ]
