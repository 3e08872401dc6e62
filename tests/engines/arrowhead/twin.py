"""A slow, literal exchange to test the engine against.

It keeps one flat list of orders, tries Itayose at every tick and deals one unit at a time. It
shares only the tables and the admission checks with the engine, so it gets accepted commands only.
"""

from collections import Counter
from dataclasses import dataclass
from math import ceil

from engines.arrowhead import Amend, Close, Halt, Lunch, Open, Order, Preclose, Resume
from engines.arrowhead.listing import Listing
from engines.messages import Cancel, Wait

BUY, SELL = 1, -1
FIRST_GROUP, BY_TIME, CLOSING_GROUP = range(3)


@dataclass(eq=False)
class Ticket:
    id: str
    trader: str
    side: int
    price: int | None
    units: int
    condition: str | None
    number: int
    tier: int = BY_TIME
    turns: object = None

    def accepts(self, price):
        return self.price is None or (self.price - price) * self.side >= 0


def ranked(tickets):
    """Each participant's orders, oldest first, the largest participant first."""
    own = {}
    for ticket in sorted(tickets, key=lambda ticket: ticket.number):
        own.setdefault(ticket.trader, []).append(ticket)
    return sorted(own.values(), key=lambda mine: (-total(mine), mine[0].number))


def total(tickets):
    return sum(ticket.units for ticket in tickets)


def serve(participants, portion):
    """One round. Yields the order that gets each unit; the caller takes the unit off."""
    for mine in participants:
        for _unit in range(portion(mine)):
            if total(mine):
                yield next(ticket for ticket in mine if ticket.units)


def in_turn(participants, graded):
    for _round in range(5):
        yield from serve(participants, lambda mine: 1)
    for divisor in (3, 2, 1) if graded else ():
        yield from serve(participants, lambda mine, by=divisor: ceil(total(mine) / by))
    while any(map(total, participants)):
        yield from serve(participants, lambda mine: 1)


def pro_rata(participants, units):
    for _round in range(5):
        units -= sum(1 for mine in participants if total(mine))
        yield from serve(participants, lambda mine: 1)
    wanted = sum(map(total, participants))
    yield from serve(participants, lambda mine: total(mine) * units // wanted)
    yield from in_turn(participants, graded=False)


class Twin:
    def __init__(self, setup):
        self.listing = Listing(setup)
        self.year = int(setup.rules)
        self.ticks = [
            price
            for price in range(self.listing.lower, self.listing.upper + 1)
            if price in self.listing.grid
        ]
        self.tickets, self.count, self.now = [], 0, 0
        self.reference = self.listing.base
        self.in_session = setup.phase == "continuous"
        self.simultaneous = self.by_itayose = not self.in_session
        self.halted = self.closing = False
        self.quote = self.due = self.pause = self.anchor = None
        self.held = []
        self.fills, self.quotes = Counter(), []

    # The book

    def book(self, side):
        return [
            ticket
            for ticket in self.tickets
            if ticket.side == side
            and ticket.units
            and (ticket.condition != "on_close" or self.closing)
        ]

    def willing(self, side, price):
        return [ticket for ticket in self.book(side) if ticket.accepts(price)]

    def markets(self, side):
        return total(ticket for ticket in self.book(side) if ticket.price is None)

    def best_limit(self, side):
        prices = [ticket.price * side for ticket in self.book(side) if ticket.price]
        return max(prices) * side if prices else None

    def first(self, side):
        return min(
            self.book(side),
            key=lambda each: (bool(each.price), -(each.price or 0) * side, each.tier, each.number),
            default=None,
        )

    def next_up(self, side):
        first = self.first(side)
        return next(first.turns) if first.turns else first

    def group(self, tier):
        groups = {}
        for ticket in self.book(BUY) + self.book(SELL):
            if ticket.tier == tier:
                groups.setdefault((ticket.side, ticket.price), []).append(ticket)
        for tickets in groups.values():
            turns = in_turn(ranked(tickets), graded=self.year == 2009)
            for ticket in tickets:
                ticket.turns = turns

    def fill(self, ticket, price):
        ticket.units -= 1
        self.fills[self.now, ticket.id, price] += self.listing.unit
        self.reference = price

    def drop(self, conditions):
        for ticket in self.tickets:
            if ticket.condition in conditions:
                ticket.units = 0

    # Itayose

    def is_valid(self, price):
        willing = {side: total(self.willing(side, price)) for side in (BUY, SELL)}
        better = {side: total(self.willing(side, price + side)) for side in (BUY, SELL)}
        volume = min(willing.values())
        if not volume or max(better.values()) > volume:
            return False
        return self.year > 2009 or any(
            willing[side] == volume and volume - better[-side] >= 1 for side in (BUY, SELL)
        )

    def itayose(self):
        buy, sell = self.first(BUY), self.first(SELL)
        # A price that either best order refuses trades nothing; skipping those only saves time.
        possible = [
            at for at in self.ticks if buy and sell and buy.accepts(at) and sell.accepts(at)
        ]
        possible.sort(key=lambda price: (abs(price - self.reference), -price))
        return next(filter(self.is_valid, possible), None)

    def presses(self, side, price, or_at=False):
        if found := self.itayose():
            return (found - price) * side > 0
        for each in (BUY, SELL):
            if self.markets(each) > total(self.book(-each)):
                return each == side
        best = self.best_limit(side)
        return best is not None and (best - price) * side >= (0 if or_at else 1)

    def edge(self, side, price=None, intervals=1):
        price = price or self.reference
        far = price + side * intervals * self.listing.rules.widths.interval(price)
        outward = self.ticks[::side]
        return next((tick for tick in outward if (tick - far) * side >= 0), outward[-1])

    def in_reach(self, price, intervals=1):
        return price and self.edge(SELL, None, intervals) <= price <= self.edge(
            BUY, None, intervals
        )

    def call(self, price):
        if self.simultaneous:
            self.group(FIRST_GROUP)
        self.group(CLOSING_GROUP)
        for _unit in range(min(total(self.willing(side, price)) for side in (BUY, SELL))):
            for side in (BUY, SELL):
                self.fill(self.next_up(side), price)
        self.drop(["on_open"])
        self.quote = self.due = self.anchor = None
        self.simultaneous = self.by_itayose = False

    # Zaraba and quotes

    def show(self, kind, side, price):
        if (kind, side, price) != self.quote:
            self.quotes.append((self.now, kind, side, price))
        self.quote, self.reference, self.by_itayose = (kind, side, price), price, True
        seconds = 60 if kind == "sequential" else 180 if self.year == 2024 else 300
        self.due = self.now + seconds

    def zaraba(self, may_quote):
        arrival, swept = self.reference, None
        while (buy := self.first(BUY)) and (sell := self.first(SELL)):
            if buy.price and sell.price and buy.price < sell.price:
                break
            older, newer = sorted((buy, sell), key=lambda ticket: ticket.number)
            price = older.price or newer.price or self.reference
            if not self.in_reach(price):
                side = BUY if price > self.reference else SELL
                return may_quote and self.show("special", side, self.edge(side))
            if self.beyond_a_band(price, arrival, may_quote):
                return None
            if self.year == 2009 and swept not in (None, price):
                self.pause = self.now + 3
                return None
            for side in (BUY, SELL):
                self.fill(self.next_up(side), price)
            swept = price
            if self.year == 2024 and not (self.anchor and self.now < self.anchor[1]):
                self.anchor = (price, self.now + 60)
        return may_quote and self.quote_if_pressed()

    def beyond_a_band(self, price, arrival, may_quote):
        timed = [band for band in (self.anchor, *self.held) if band and self.now < band[1]]
        centres = [arrival, *(centre for centre, _until in timed)] if self.year > 2009 else []
        passed = [
            (overshoot, side, centre)
            for centre in centres
            for side in (BUY, SELL)
            if (overshoot := (price - self.edge(side, centre, 2)) * side) > 0
        ]
        if passed and may_quote:
            _overshoot, side, centre = max(passed, key=lambda band: band[0])
            self.show("sequential", side, self.edge(side, centre, 2))
            if self.year == 2024:
                self.held.append((centre, self.due))
        return bool(passed)

    def quote_if_pressed(self):
        for side in (BUY, SELL):
            if self.presses(side, self.edge(side)):
                return self.show("special", side, self.edge(side))
        return None

    def settle(self, may_quote=True):
        running = self.in_session and not self.halted and not self.closing
        if running and not self.by_itayose and not self.pause:
            self.zaraba(may_quote)
        if self.quote:
            _kind, side, price = self.quote
            found = self.itayose()
            if self.in_reach(found) and (found - price) * side <= 0:
                return running and self.call(found)
            if not may_quote or self.presses(side, price, or_at=True):
                return None
            self.quote = self.due = None
        if running and self.by_itayose:
            if self.in_reach(found := self.itayose()):
                return self.call(found)
            return may_quote and self.quote_if_pressed()
        return None

    def wait(self, seconds):
        end = self.now + seconds
        while (due := self.pause or self.due) and due <= end:
            self.now = due
            if self.pause:
                self.pause = None
                self.settle()
            elif self.in_reach(found := self.itayose()):
                self.call(found)
            else:
                side = self.quote[1]
                prices = [self.edge(side)] + ([] if self.markets(side) else [self.best_limit(side)])
                self.show("special", side, min(prices, key=lambda price: price * side))
        self.now = end

    # The day

    def start_closing(self):
        self.closing, self.due, self.pause = True, None, None
        for ticket in self.tickets:
            if ticket.condition in ("on_close", "funari"):
                # A new ticket, so that the group that it leaves stops serving it.
                moved = Ticket(**{**vars(ticket), "tier": CLOSING_GROUP, "turns": None})
                moved.price = None if ticket.condition == "funari" else ticket.price
                ticket.units = 0
                self.tickets[self.tickets.index(ticket)] = moved

    def close(self, afternoon):
        self.start_closing()
        intervals = 2 if afternoon and self.year == 2024 else 1
        if self.halted:
            return
        if self.in_reach(found := self.itayose(), intervals):
            self.call(found)
        elif afternoon:
            edges = {side: self.edge(side, None, intervals) for side in (BUY, SELL)}
            for side in [side for side in edges if self.presses(side, edges[side], or_at=True)]:
                self.fall_back(side, edges[side])

    def fall_back(self, side, edge):
        crowd, others = self.willing(side, edge), self.willing(-side, edge)
        volume = min(total(crowd), total(others))
        if edge == self.ticks[::side][-1] and total(crowd) > volume:
            crowd = ranked(crowd)
            if self.year == 2009 and volume < len(crowd):
                return
            turns = pro_rata(crowd, volume) if self.year == 2009 else in_turn(crowd, graded=False)
        elif self.year == 2024:
            turns = by_time(crowd)
        else:
            return
        for queue in (turns, by_time(others)):
            for _unit in range(volume):
                self.fill(next(queue), edge)

    def take_a_break(self):
        self.quote = self.due = self.pause = self.anchor = None
        self.held = []
        self.simultaneous = self.by_itayose = True
        for ticket in self.tickets:
            if ticket.tier != CLOSING_GROUP:
                ticket.tier, ticket.turns = FIRST_GROUP, None

    def enter(self, order_id, trader, side, price, units, condition):
        self.count += 1
        price = None if self.closing and condition == "funari" else price
        tier = CLOSING_GROUP if self.closing else FIRST_GROUP if self.simultaneous else BY_TIME
        self.tickets.append(
            Ticket(order_id, trader, side, price, units, condition, self.count, tier)
        )
        self.settle(may_quote=condition != "ioc")
        self.drop(["ioc"])

    def named(self, order_id):
        return next(each for each in self.tickets if each.id == order_id and each.units)

    def apply(self, command):
        unit = self.listing.unit
        match command:
            case Order(order_id, side, quantity, price, condition, trader):
                price = price and int(price * 10)
                self.enter(
                    order_id, trader or order_id, side.sign, price, quantity // unit, condition
                )
            case Amend(order_id, price, quantity):
                old = self.named(order_id)
                old.units = units = quantity // unit if quantity else old.units
                if price and int(price * 10) != old.price:
                    old.units = 0
                    self.enter(old.id, old.trader, old.side, int(price * 10), units, old.condition)
            case Cancel(order_id):
                self.named(order_id).units = 0
            case Wait(seconds):
                return self.wait(int(seconds))
            case Open():
                self.in_session = True
            case Preclose():
                self.start_closing()
            case Lunch() | Close():
                self.close(afternoon=isinstance(command, Close))
                self.drop(["on_open", "on_close", "funari"])
                self.in_session = self.closing = False
                self.take_a_break()
            case Halt():
                self.halted = True
                self.take_a_break()
            case Resume():
                self.halted = False
        return self.settle()


def by_time(tickets):
    for ticket in sorted(tickets, key=lambda ticket: ticket.number):
        while ticket.units:
            yield ticket
