"""Every accepted order, wherever its shares are, and the receipts for customers' orders."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

from engines.arrowhead import Arrowhead
from engines.arrowhead.grid import yen, yen_or_none
from engines.messages import Side
from engines.routing.events import Receipt, Settlement, VenueFill
from engines.routing.timetable import Timetable
from engines.routing.venues import Venue


@dataclass(slots=True)
class Account:
    """What only a customer's order has: its cap, its plan and the fills for its receipt.

    `fills` holds shares and their value in tenths of a yen.
    """

    cap_yen: int
    zero_plan: bool
    routed: bool
    benchmark: int | None = None
    fills: dict[tuple[Venue, Settlement], tuple[int, int]] = field(default_factory=dict)


@dataclass(slots=True, eq=False)
class Ticket:
    """An accepted order. `venue` is where it rests, which for a routed order is the TSE.

    `left` counts all its open shares, of which some may be `travelling` or `held`.
    """

    id: str
    trader: str
    venue: Venue
    side: Side
    price: int | None
    left: int
    account: Account | None = None
    travelling: int = 0
    arrives_ms: int = 0
    held: int = 0
    first_day: int = 1
    displayed: bool = False  # whether a PTS has ever shown it
    tse: Arrowhead | None = None  # the day's exchange that it reached
    legs: tuple[str, ...] = ()  # its ids there


class Ledger:
    """Counts each order's open and filled shares, for all the venues together."""

    def __init__(self, timetable: Timetable, commission: Decimal) -> None:
        self.tickets: dict[str, Ticket] = {}
        self.open: dict[str, Ticket] = {}
        self.open_by_trader: defaultdict[str, dict[str, Ticket]] = defaultdict(dict)
        self._timetable = timetable
        self._commission = commission
        self._owed_receipts: dict[str, tuple[Ticket, Account]] = {}

    def add(self, ticket: Ticket) -> None:
        self.tickets[ticket.id] = self.open[ticket.id] = ticket
        self.open_by_trader[ticket.trader][ticket.id] = ticket

    def reduce(self, ticket: Ticket, quantity: int) -> None:
        ticket.left -= quantity
        if quantity and not ticket.left:
            del self.open[ticket.id], self.open_by_trader[ticket.trader][ticket.id]

    def fill(self, ticket: Ticket, venue: Venue, price: int, quantity: int) -> None:
        self.reduce(ticket, quantity)
        if account := ticket.account:
            key = venue, self._timetable.settlement(venue)
            shares, value = account.fills.get(key, (0, 0))
            account.fills[key] = shares + quantity, value + price * quantity
            self._owed_receipts[ticket.id] = ticket, account

    def issue_receipts(self) -> list[Receipt]:
        """One for each customer's order that has traded since the last call."""
        owed, self._owed_receipts = self._owed_receipts, {}
        return [self._receipt(ticket, account) for ticket, account in owed.values()]

    def _receipt(self, ticket: Ticket, account: Account) -> Receipt:
        fills = []
        for (venue, settlement), (shares, value) in account.fills.items():
            saved = 0
            if account.benchmark is not None and venue is not Venue.TSE:
                saved = ticket.side.sign * (account.benchmark * shares - value)
            fills.append(VenueFill(venue, shares, yen(value), yen(saved), settlement))
        total = sum((fill.value for fill in fills), Decimal(0))
        improvement = sum((fill.improvement for fill in fills), Decimal(0))
        return Receipt(
            id=ticket.id,
            side=ticket.side,
            filled=sum(fill.quantity for fill in fills),
            open=ticket.left,
            value=total,
            commission=Decimal(0) if account.zero_plan else total * self._commission,
            zero_plan=account.zero_plan,
            benchmark=yen_or_none(account.benchmark),
            improvement=improvement if account.routed else None,
            fills=tuple(fills),
        )
