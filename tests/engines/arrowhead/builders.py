"""Writes each example once, for buyers who push a price of 150 up, and mirrors it for sellers.

Prices are given as yen away from 150, in the direction that the pushing side wants. Around 150 the
tick is 1, the interval 5 and the daily limit 50 under every rule set.
"""

from collections import Counter
from decimal import Decimal
from itertools import count

from engines.arrowhead import (
    Arrowhead,
    Method,
    Order,
    Pricing,
    QuoteRenewed,
    QuoteShown,
    Rules,
    Setup,
    Start,
    Trade,
)
from engines.messages import Wait

BASE = 150


class Mirror:
    def __init__(self, side):
        self.side = side
        self._numbers = count(1)

    def start(self, rules="2024", phase="continuous", resting=None, base=BASE):
        """`resting` maps a price to the shares of an opposing order, named r1, r2 and so on."""
        self.market = Arrowhead(Setup(Rules(rules), Decimal(base), 1, phase=Start(phase)))
        for away, quantity in (resting or {}).items():
            self.meet(f"r{next(self._numbers)}", quantity, away)
        return self.market

    def at(self, away):
        return None if away is None else Decimal(BASE + away * self.side.sign)

    def push(self, order_id, quantity, away=None, condition=None, trader=None):
        return self.do(Order(order_id, self.side, quantity, self.at(away), condition, trader))

    def meet(self, order_id, quantity, away=None, condition=None, trader=None):
        side = self.side.opposite
        return self.do(Order(order_id, side, quantity, self.at(away), condition, trader))

    def wait(self, seconds):
        return self.do(Wait(Decimal(seconds)))

    def do(self, *commands):
        return [event for command in commands for event in self.market.apply(command)]

    def trade(self, pusher, other, away, quantity, *reasons):
        """By default, a Zaraba trade that the pushing side set off."""
        reasons = reasons or (Method.ZARABA, Pricing.OLDER_LIMIT, self.side)
        return Trade(*(pusher, other)[:: self.side.sign], self.at(away), quantity, *reasons)

    def away(self, price):
        return (price - BASE) * self.side.sign

    def prints(self, events):
        """Shares by price."""
        shares = Counter()
        for trade in only(Trade, events):
            shares[self.away(trade.price)] += trade.quantity
        return shares

    def fills(self, events):
        """Shares by the pushing side's order."""
        shares = Counter()
        for trade in only(Trade, events):
            shares[getattr(trade, self.side)] += trade.quantity
        return shares

    def quotes(self, events):
        return [self.away(quote.price) for quote in only(QuoteShown | QuoteRenewed, events)]


def only(kind, events):
    return [event for event in events if isinstance(event, kind)]
