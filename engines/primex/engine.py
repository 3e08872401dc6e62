"""The engine: checks each command, then hands it to the rule that carries it out."""

from collections.abc import Sequence

from engines.market import Market, Timed
from engines.messages import Audience, Cancel, Cancelled, Command, Event, Side, Viewer
from engines.prices import MS_PER_SECOND
from engines.primex import commands as do
from engines.primex import events, matching
from engines.primex.book import Auction, Entry, Indication
from engines.primex.checks import check_setup, first_fault, offered_gain
from engines.primex.commands import Setup, trader_of
from engines.primex.events import Ending
from engines.primex.report import outcome, report
from engines.primex.rules import dollars, units
from engines.primex.state import MarketState, public_quote
from engines.primex.view import View, redact, view_of


class Primex(Market[Setup, View]):
    name = "primex"
    setup_type = Setup
    command_types = do.COMMANDS
    event_types = events.EVENTS

    def __init__(self, setup: Setup) -> None:
        check_setup(setup)
        super().__init__(setup)
        self._state = MarketState(setup)

    def next_timer_ms(self) -> int | None:
        order = self._state.book.next_to_end()
        return order.ends_ms if order else None

    def view(self, viewer: Viewer = Audience.PUBLIC) -> View:
        return view_of(self._state, viewer, self.now_ms)

    def owner_of(self, order_id: str) -> str | None:
        return self._state.owners.get(order_id)

    def report(self, history: Sequence[Timed]) -> dict[str, object]:
        return report(self.setup, history, self.view(Audience.REFEREE).accounts)

    def outcome(self, history: Sequence[Timed]) -> dict[str, object]:
        return outcome(history)

    def _redact(self, event: Event, viewer: Viewer) -> Event | None:
        return redact(self._state, event, viewer)

    def _fire_timer(self) -> list[Event]:
        if order := self._state.book.next_to_end():
            self._end(order, Ending.TIME_UP)
        return self._state.take_events()

    def _handle(self, command: Command) -> list[Event]:
        state = self._state
        if fault := first_fault(state, command):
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
                self._cancel(state.book.open[entry_id])
            case do.EndDay():
                self._end_day()
            case do.Divert(trader, quantity):
                account = state.ledger.account(trader)
                account.count_order(quantity, sent=False)
                state.tell(events.Diverted(trader, quantity, account.small_order_test()))
            case do.Watch(trader, watching):
                state.ledger.account(trader).watching = watching
                state.tell(events.WatchChanged(trader, watching))
            case do.SetCreditLimit(trader, limit):
                state.ledger.account(trader).credit.limit = limit
                state.tell(events.CreditLimitChanged(trader, limit))
            case do.SetClearingLimit(firm, limit):
                state.ledger.firms[firm].limit = limit
                state.tell(events.ClearingLimitChanged(firm, limit))
            case _:
                raise TypeError(f"Primex cannot carry out {command!r}")
        return state.take_events()

    def _quote(self, command: do.Quote) -> None:
        quote = public_quote(command)
        self._state.tell(
            events.Quoted(dollars(quote.bid), quote.bid_size, dollars(quote.ask), quote.ask_size)
        )
        matching.move_quote(self._state, quote)

    def _order(self, command: do.Order) -> None:
        state = self._state
        order = self._admit_order(command)
        matching.meet_standing_interest(state, order)
        if not order.left:
            return
        if not command.exposure_seconds:
            self._end(order, Ending.TIME_UP)
            return
        state.auction_count += 1
        order.label = f"#{state.auction_count}"
        order.ends_ms = self.now_ms + command.exposure_seconds * MS_PER_SECOND
        state.book.add(order)
        state.tell(
            events.AuctionStarted(order.id, order.label, order.side, order.left, order.ends_ms)
        )

    def _admit_order(self, command: do.Order) -> Auction:
        state, trader = self._state, trader_of(command)
        order = Auction(
            id=command.id,
            trader=trader,
            side=command.side,
            left=command.quantity,
            arrival=state.admit(command.id, trader, command.quantity),
            command=command,
        )
        if command.price is not None:
            order.limit_gain = max(state.quote.gain(command.side, units(command.price)), 0)
        state.ledger.account(trader).count_order(command.quantity, sent=True)
        return order

    def _indicate(
        self, command: do.Pri | do.GoAlong, offset: int | None, per_auction: int | None, days: int
    ) -> None:
        state, trader = self._state, trader_of(command)
        indication = Indication(
            id=command.id,
            trader=trader,
            side=command.side,
            left=command.quantity,
            arrival=state.admit(command.id, trader, command.quantity),
            offset=offset,
            per_auction=per_auction,
            last_day=state.day + days - 1,
        )
        state.book.add(indication)
        price = dollars(indication.price(state.quote))
        state.tell(events.Indicated(command.id, command.side, command.quantity, price))
        matching.offer_indication(state, indication)

    def _respond(self, command: do.Respond) -> None:
        state, trader = self._state, trader_of(command)
        order = state.book.auction_named(command.order)
        assert order is not None  # checked on entry
        shares = command.quantity or order.left
        response = Entry(
            id=command.id,
            trader=trader,
            side=order.side.opposite,
            left=shares,
            arrival=state.admit(command.id, trader, shares),
        )
        gain = state.quote.held(offered_gain(command, order, state.quote))
        matching.respond(state, order, response, gain)

    def _cross(self, cross: do.Cross) -> None:
        trader = trader_of(cross)
        self._state.admit(cross.id, trader, 0)
        buy, sell = (
            self._admit_order(do.Order(cross.order_id(side), side, cross.quantity, trader=trader))
            for side in (Side.BUY, Side.SELL)
        )
        matching.cross(self._state, buy, sell)

    def _cancel(self, entry: Auction | Indication) -> None:
        state = self._state
        if isinstance(entry, Auction):
            state.tell(events.AuctionEnded(entry.id, entry.label, Ending.CANCELLED, entry.left))
        state.tell(Cancelled(entry.id, state.withdraw(entry)))
        state.book.remove_spent([entry])

    def _end(self, order: Auction, ending: Ending) -> None:
        matching.end_auction(self._state, order, ending)
        self._state.book.remove_spent([order])

    def _end_day(self) -> None:
        state = self._state
        for order in list(state.book.auctions.values()):
            self._end(order, Ending.DAY_ENDED)
        for entry in list(state.book.open.values()):
            if isinstance(entry, Indication) and entry.last_day == state.day:
                state.tell(events.Expired(entry.id, state.withdraw(entry)))
                state.book.remove_spent([entry])
        state.tell(events.DayEnded(state.day))
        for statement in state.ledger.close_day(state.day):
            state.tell(statement)
        state.day += 1
