"""The engine: checks each command, then hands it to the rule that carries it out."""

from collections.abc import Sequence

from engines.market import Market, Timed
from engines.messages import Audience, Cancel, Cancelled, Command, Event, Side, Viewer
from engines.prices import MS_PER_SECOND
from engines.primex import commands as do
from engines.primex import events, matching
from engines.primex.book import Auction, Entry, Indication
from engines.primex.checks import first_fault, offered_gain
from engines.primex.commands import trader_of
from engines.primex.events import Ending
from engines.primex.floor import Floor, public_quote
from engines.primex.report import outcome, report
from engines.primex.rules import dollars, units
from engines.primex.secrecy import redact
from engines.primex.setup import Setup, check_setup
from engines.primex.views import View, view_of


class Primex(Market[Setup, View]):
    name = "primex"
    setup_type = Setup
    command_types = do.COMMANDS
    event_types = events.EVENTS

    def __init__(self, setup: Setup) -> None:
        check_setup(setup)
        super().__init__(setup)
        self._floor = Floor(setup)

    def next_timer_ms(self) -> int | None:
        order = self._floor.book.next_to_end()
        return order.ends_ms if order else None

    def view(self, viewer: Viewer = Audience.PUBLIC) -> View:
        return view_of(self._floor, viewer, self.now_ms)

    def owner_of(self, order_id: str) -> str | None:
        return self._floor.owners.get(order_id)

    def report(self, history: Sequence[Timed]) -> dict[str, object]:
        return report(self.setup, history, self.view(Audience.REFEREE).accounts)

    def outcome(self, history: Sequence[Timed]) -> dict[str, object]:
        return outcome(history)

    def _redact(self, event: Event, viewer: Viewer) -> Event | None:
        return redact(self._floor, event, viewer)

    def _fire_timer(self) -> list[Event]:
        if order := self._floor.book.next_to_end():
            self._end(order, Ending.TIME_UP)
        return self._floor.take_events()

    def _handle(self, command: Command) -> list[Event]:
        floor = self._floor
        if fault := first_fault(floor, command):
            return [fault]
        match command:
            case do.Order():
                self._order(command)
            case do.Respond():
                self._respond(command)
            case do.Pri(offset=offset, per_auction=per_auction, days=days):
                self._indicate(command, offset, per_auction, days)
            case do.GoAlong():
                self._indicate(command, offset=None, per_auction=None, days=1)
            case do.Quote():
                self._quote(command)
            case do.Cross():
                self._cross(command)
            case Cancel(entry_id):
                self._cancel(floor.book.open[entry_id])
            case do.EndDay():
                self._end_day()
            case do.Divert(trader, quantity):
                account = floor.ledger.account(trader)
                account.count_order(quantity, sent=False)
                floor.tell(events.Diverted(trader, quantity, account.small_order_test()))
            case do.Watch(trader, watching):
                floor.ledger.account(trader).watching = watching
                floor.tell(events.WatchChanged(trader, watching))
            case do.SetCreditLimit(trader, limit):
                floor.ledger.account(trader).credit.limit = limit
                floor.tell(events.CreditLimitChanged(trader, limit))
            case do.SetClearingLimit(firm, limit):
                floor.ledger.firms[firm].limit = limit
                floor.tell(events.ClearingLimitChanged(firm, limit))
            case _:
                raise TypeError(f"Primex cannot carry out {command!r}")
        return floor.take_events()

    def _quote(self, command: do.Quote) -> None:
        quote = public_quote(command)
        self._floor.tell(
            events.Quoted(dollars(quote.bid), quote.bid_size, dollars(quote.ask), quote.ask_size)
        )
        matching.move_quote(self._floor, quote)

    def _order(self, terms: do.Order) -> None:
        floor = self._floor
        order = self._admit_order(terms)
        matching.meet_standing_interest(floor, order)
        if not order.left:
            return
        if not terms.exposure_seconds:
            self._end(order, Ending.TIME_UP)
            return
        floor.auction_count += 1
        order.label = f"#{floor.auction_count}"
        order.ends_ms = self.now_ms + terms.exposure_seconds * MS_PER_SECOND
        floor.book.add(order)
        floor.tell(
            events.AuctionStarted(order.id, order.label, order.side, order.left, order.ends_ms)
        )

    def _admit_order(self, terms: do.Order) -> Auction:
        floor, trader = self._floor, trader_of(terms)
        order = Auction(
            id=terms.id,
            trader=trader,
            side=terms.side,
            left=terms.quantity,
            arrival=floor.admit(terms.id, trader, terms.quantity),
            terms=terms,
        )
        if terms.price is not None:
            order.limit_gain = max(floor.quote.gain(terms.side, units(terms.price)), 0)
        floor.ledger.account(trader).count_order(terms.quantity, sent=True)
        return order

    def _indicate(
        self, terms: do.Pri | do.GoAlong, offset: int | None, per_auction: int | None, days: int
    ) -> None:
        floor, trader = self._floor, trader_of(terms)
        indication = Indication(
            id=terms.id,
            trader=trader,
            side=terms.side,
            left=terms.quantity,
            arrival=floor.admit(terms.id, trader, terms.quantity),
            offset=offset,
            per_auction=per_auction,
            last_day=floor.day + days - 1,
        )
        floor.book.add(indication)
        price = dollars(indication.price(floor.quote))
        floor.tell(events.Indicated(terms.id, terms.side, terms.quantity, price))
        matching.offer_indication(floor, indication)

    def _respond(self, terms: do.Respond) -> None:
        floor, trader = self._floor, trader_of(terms)
        order = floor.book.auction_named(terms.order)
        assert order is not None  # checked on entry
        shares = terms.quantity or order.left
        response = Entry(
            id=terms.id,
            trader=trader,
            side=order.side.opposite,
            left=shares,
            arrival=floor.admit(terms.id, trader, shares),
        )
        gain = floor.quote.held(offered_gain(terms, order, floor.quote))
        matching.respond(floor, order, response, gain)

    def _cross(self, cross: do.Cross) -> None:
        trader = trader_of(cross)
        self._floor.admit(cross.id, trader, 0)
        buy, sell = (
            self._admit_order(do.Order(cross.order_id(side), side, cross.quantity, trader=trader))
            for side in (Side.BUY, Side.SELL)
        )
        matching.cross(self._floor, buy, sell)

    def _cancel(self, entry: Auction | Indication) -> None:
        floor = self._floor
        if isinstance(entry, Auction):
            floor.tell(events.AuctionEnded(entry.id, entry.label, Ending.CANCELLED, entry.left))
        floor.tell(Cancelled(entry.id, floor.withdraw(entry)))
        floor.book.remove_spent([entry])

    def _end(self, order: Auction, ending: Ending) -> None:
        matching.end_auction(self._floor, order, ending)
        self._floor.book.remove_spent([order])

    def _end_day(self) -> None:
        floor = self._floor
        for order in list(floor.book.auctions.values()):
            self._end(order, Ending.DAY_ENDED)
        for entry in list(floor.book.open.values()):
            if isinstance(entry, Indication) and entry.last_day == floor.day:
                floor.tell(events.Expired(entry.id, floor.withdraw(entry)))
                floor.book.remove_spent([entry])
        floor.tell(events.DayEnded(floor.day))
        for statement in floor.ledger.close_day(floor.day):
            floor.tell(statement)
        floor.day += 1
