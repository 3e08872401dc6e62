"""The matching rules again, slowly and literally, in dollars and with no shortcuts.

It is given only commands that the engine accepted.
"""

from collections import Counter
from decimal import Decimal
from types import SimpleNamespace

from msgspec.structs import asdict

from engines import primex as px
from engines.messages import Cancel, Side, Wait

CENT = Decimal("0.01")


class Twin:
    def __init__(self, setup):
        self.quote, self.now, self.entries = setup, 0, []
        self.trades, self.fees, self.returned = [], Counter(), Counter()

    def apply(self, command):
        match command:
            case px.Order():
                order = self.enter(command, ends=self.now + command.exposure_seconds)
                self.sweep(order)
                if not command.exposure_seconds:
                    self.finish(order)
            case px.Pri() | px.GoAlong():
                self.enter(command, days=getattr(command, "days", 1))
            case px.Quote():
                self.quote = command
            case px.Respond():
                (order,) = (each for each in self.entries if each.id == command.order)
                price = command.price or self.improved(order.side, command.offset or 0)
                response = SimpleNamespace(id=command.id, left=command.quantity or order.left)
                self.offer(order, response, response.left, self.held(price))
            case px.Cross():
                self.cross(command)
            case Cancel():
                next(each for each in self.entries if each.id == command.id).left = 0
            case Wait():
                self.now += command.seconds
                for order in sorted(self.open(px.Order), key=lambda each: each.ends):
                    if order.ends <= self.now:
                        self.finish(order)
            case px.EndDay():
                for order in self.open(px.Order):
                    self.finish(order)
                for indication in self.open(px.Pri, px.GoAlong):
                    indication.days -= 1
                    indication.left *= indication.days > 0
        if isinstance(command, px.Pri | px.GoAlong | px.Quote):
            for order in self.open(px.Order):
                self.sweep(order)

    def enter(self, command, **more):
        state = {"kind": type(command), "age": len(self.entries), "left": command.quantity}
        entry = SimpleNamespace(**asdict(command) | state | more, crowd=Counter())
        self.entries.append(entry)
        return entry

    def open(self, *kinds, against=None):
        return [e for e in self.entries if e.left and e.kind in kinds and e.side is not against]

    def quoted(self, side):
        return self.quote.ask if side is Side.BUY else self.quote.bid

    def held(self, price):
        return min(max(price, self.quote.bid), self.quote.ask)

    def improved(self, side, cents):
        return self.held(self.quoted(side) - side.sign * cents * CENT)

    def midpoint(self):
        return (self.quote.bid + self.quote.ask) / 2

    def cents(self, order, price):
        return abs(self.quoted(order.side) - price) / CENT

    def within_limit(self, order, price):
        return order.price is None or order.side.sign * (order.price - price) >= 0

    def allows(self, order, price):
        least = 3 if order.match is px.Match.TWO_CENT else order.min_improvement
        return self.within_limit(order, price) and self.cents(order, price) >= least

    def halves(self, order):
        return order.match in (px.Match.HALF, px.Match.BLOCK)

    def room(self, order):
        return order.quantity // 2 - order.crowd.total() if self.halves(order) else order.left

    def capped(self, order, indication):
        cap = getattr(indication, "per_auction", None) or indication.quantity
        return min(indication.left, cap - order.crowd[indication.id])

    def pris(self, order):
        pris = self.open(px.Pri, against=order.side)
        return [(self.improved(order.side, pri.offset), pri) for pri in pris]

    def ranked(self, order, offers):
        return sorted(offers, key=lambda offer: (order.side.sign * offer[0], offer[1].age))

    def sweep(self, order):
        meeting = self.midpoint() if self.within_limit(order, self.midpoint()) else order.price
        orders = [(meeting, other) for other in self.open(px.Order, against=order.side)]
        last = [(self.quoted(order.side), g) for g in self.open(px.GoAlong, against=order.side)]
        for price, other in self.ranked(order, self.pris(order) + orders) + last:
            if not order.left:
                return
            if other.kind is not px.Order:
                if self.capped(order, other):
                    self.offer(order, other, self.capped(order, other), price)
            elif self.allows(order, price) and self.allows(other, price):
                earlier, later = sorted((order, other), key=lambda each: each.age)
                shares = min(self.room(order), self.room(other))
                self.crowd_fill(earlier, later, shares, price, orders=(earlier, later))

    def offer(self, order, member, shares, price):
        if self.allows(order, price):
            self.crowd_fill(order, member, min(shares, self.room(order)), price, orders=(order,))
        elif order.match == "two_cent" and not order.crowd and self.within_limit(order, price):
            self.fees["PAMM"] += min(order.left * CENT / 4, Decimal("2.5"))
            self.trade(order, "PAMM", order.left, price)

    def crowd_fill(self, order, payer, shares, price, orders):
        self.trade(order, payer.id, shares, price)
        payer.left -= shares
        self.fees[payer.id] += min(shares * CENT, 5)
        for each in orders:
            each.crowd[payer.id] += shares
            if self.halves(each):
                self.trade(each, "PAMM", shares, price)
        for each in orders:
            if not self.room(each):
                self.finish(each)

    def trade(self, order, other_id, shares, price):
        if shares:
            order.left -= shares
            ids = (order.id, other_id) if order.side is Side.BUY else (other_id, order.id)
            self.trades.append((*ids, shares, price))

    def finish(self, order):
        quoted = self.quoted(order.side)
        size = self.quote.ask_size if order.side is Side.BUY else self.quote.bid_size
        promised = order.left if order.match else 0
        if order.guarantee:
            promised = order.guarantee.quantity or order.guarantee.multiple * size
        self.trade(order, "PAMM", min(order.left, promised), self.held(order.price or quoted))
        if order.route and self.within_limit(order, quoted):
            self.trade(order, "AWAY", min(order.left, size), quoted)
        self.returned[order.id] += order.left
        order.left = 0

    def cross(self, cross):
        buy, sell = (self.enter(px.Order(f"{cross.id}-{s}", s, cross.quantity)) for s in Side)
        for order in (buy, sell):
            better = [
                (price, pri)
                for price, pri in self.ranked(order, self.pris(order))
                if self.cents(order, price) > self.cents(order, self.midpoint())
            ]
            if sum(self.capped(order, pri) for _price, pri in better) >= 20_000:
                for price, pri in better:
                    self.offer(order, pri, self.capped(order, pri), price)
        shares = min(buy.left, sell.left)
        self.trade(buy, sell.id, shares, self.midpoint())
        sell.left -= shares
        self.finish(buy)
        self.finish(sell)
