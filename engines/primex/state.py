"""The market's state, and the bookkeeping for entries and trades that the rules have allowed."""

from typing import NamedTuple

from engines.messages import HIDDEN, Event, Side
from engines.primex import rules
from engines.primex.book import Auction, Book, Entry, PublicQuote
from engines.primex.commands import Quote, Setup
from engines.primex.events import Confirmation, Filled, How, Obstacle, PassedOver
from engines.primex.ledger import Ledger
from engines.primex.rules import AWAY, dollars, units

_CROWD_FEE = (rules.CROWD_FEE_PER_SHARE, rules.LARGEST_CROWD_FEE)
_FEES = {
    How.PRI: _CROWD_FEE,
    How.GO_ALONG: _CROWD_FEE,
    How.RESPONSE: _CROWD_FEE,
    How.MIDPOINT: _CROWD_FEE,
    How.AT_LIMIT: _CROWD_FEE,
    How.TWO_CENT_MATCH: (rules.TWO_CENT_FEE_PER_SHARE, rules.LARGEST_TWO_CENT_FEE),
}


class Backstop(NamedTuple):
    """A counterparty that entered nothing: the order's PAMM, or the other market."""

    id: str
    trader: str


OTHER_MARKET = Backstop(AWAY, HIDDEN)


def public_quote(quote: Quote | Setup) -> PublicQuote:
    return PublicQuote(units(quote.bid), quote.bid_size, units(quote.ask), quote.ask_size)


class MarketState:
    """The quote, the book and the accounts, with the events of the command in progress."""

    def __init__(self, setup: Setup) -> None:
        self.quote = public_quote(setup)
        self.book = Book()
        self.ledger = Ledger(setup)
        self.owners: dict[str, str] = {}
        self.day = 1
        self.trade_count = 0
        self.auction_count = 0
        self._events: list[Event] = []
        self._passed_over_told = 0

    def tell(self, event: Event) -> None:
        self._events.append(event)

    def take_events(self) -> list[Event]:
        events, self._events, self._passed_over_told = self._events, [], 0
        return events

    def admit(self, entry_id: str, trader: str, shares: int) -> int:
        """Record an accepted entry, and return its place in the order of arrival."""
        self.owners[entry_id] = trader
        self.ledger.account(trader).hold(shares)
        return len(self.owners)

    def withdraw(self, entry: Entry) -> int:
        """Take away all that is left of an entry, and return how much that was."""
        shares = entry.left
        self._reduce(entry, shares)
        return shares

    def pass_over(
        self, order: Auction, interest: Entry, gain: int, obstacle: Obstacle, set_by: Entry
    ) -> None:
        # In a crowded market one command can pass over thousands, for the same few reasons.
        if self._passed_over_told < rules.MAX_PASSED_OVER_TOLD:
            self._passed_over_told += 1
            price = dollars(self.quote.price(order.side, gain))
            self.tell(PassedOver(order.id, interest.id, price, obstacle, set_by.id))

    def trade(
        self, order: Auction, other: Entry | Backstop, shares: int, gain: int, how: How
    ) -> None:
        """Fill `order` against `other`, which pays the fee if there is one."""
        if not shares:
            return
        per_share, largest = _FEES.get(how, (0, 0))
        fee = min(shares * per_share, largest)
        price = dollars(self.quote.price(order.side, gain))
        self.trade_count += 1
        self._reduce(order, shares)
        if isinstance(other, Entry):
            self._reduce(other, shares)

        ledger = self.ledger
        counterparty = other.trader or other.id
        ledger.post(
            order.trader, Confirmation(order.id, order.side, shares, price, counterparty), 0
        )
        ledger.account(order.trader).fees_on_orders_today += fee
        if other is not OTHER_MARKET:
            mirrored = Confirmation(other.id, order.side.opposite, shares, price, order.trader)
            ledger.post(other.trader, mirrored, fee)

        buy, sell = (order, other) if order.side is Side.BUY else (other, order)
        self.tell(
            Filled(
                buy=buy.id,
                sell=sell.id,
                price=price,
                quantity=shares,
                order=order.id,
                auction=order.label,
                side=order.side,
                how=how,
                bid=dollars(self.quote.bid),
                ask=dollars(self.quote.ask),
                improvement=dollars(gain),
                buyer=buy.trader,
                seller=sell.trader,
                fee=dollars(fee),
                payer=other.id if fee else None,
            )
        )

    def _reduce(self, entry: Entry, shares: int) -> None:
        entry.left -= shares
        self.ledger.accounts[entry.trader].hold(-shares)
