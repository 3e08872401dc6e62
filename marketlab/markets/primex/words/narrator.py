"""Writes Primex's prices and sums, and picks the sentences for each message."""

from collections.abc import Iterator
from decimal import Decimal

from django.utils.translation import gettext as _

from engines import primex as px
from engines.messages import Command, Event, Record, Refused
from engines.prices import plain
from marketlab.kit.money import money
from marketlab.kit.narrator import Narrator, paragraph
from marketlab.markets.primex.words.commands import describe
from marketlab.markets.primex.words.events import headline
from marketlab.markets.primex.words.phrases import CURRENCY, cents, daily_limit, listed, trader_name
from marketlab.markets.primex.words.reasons import explain
from marketlab.markets.primex.words.refusals import remedy


class Words(Narrator[px.Setup]):
    echoes = (
        *Narrator.echoes,
        px.Quoted,
        px.WatchChanged,
        px.CreditLimitChanged,
        px.ClearingLimitChanged,
    )
    share_fields = frozenset({"shares", "ask_size", "bid_size", "room"})

    def price(self, value: Decimal) -> str:
        # A price that is refused for being off the cent is shown with all its digits.
        places = len(plain(value).partition(".")[2])
        return money(value, CURRENCY, places=places, is_padded=True)

    def opening(self) -> str:
        return paragraph([self.public_opening(), *self._daily_limits()])

    def public_opening(self) -> str:
        quote = _(
            "In the public market, anyone can sell at %(bid)s (the bid) or buy at %(ask)s (the "
            "ask); together these are the quote. Primex auctions each order to an anonymous crowd "
            "of traders, who may offer a better price."
        )
        pamms = [trader_name(name) for name, trader in self.setup.traders.items() if trader.pamm]
        if not pamms:
            return self.say(self.setup, quote)
        makers = _("Market makers (PAMMs), who may fill the orders that they bring: %(names)s.")
        return self.say(self.setup, quote, makers, names=listed(pamms))

    def command(self, command: Command) -> str:
        return paragraph(describe(self, command)) or super().command(command)

    def event(self, event: Event) -> str:
        return headline(self, event) or super().event(event)

    def why(self, event: Event) -> str:
        if isinstance(event, Refused):
            return remedy(self, event) or super().why(event)
        return paragraph(explain(self, event))

    def facts(self, message: Record) -> dict[str, object]:
        facts = super().facts(message)
        if "quantity" in facts:
            facts["shares"] = facts.pop("quantity")
        return facts

    def write(self, name: str, value: object) -> str:
        match name, value:
            case "trader", str() as trader:
                return trader_name(trader)
            case "offset", int() as count:
                return cents(count)
            case "fee" | "fees" | "fee_share" | "limit", Decimal() as amount:
                return money(amount, CURRENCY)
            case "price" | "bid" | "ask", int() as whole_dollars:
                return self.price(Decimal(whole_dollars))
        return super().write(name, value)

    def _daily_limits(self) -> Iterator[str]:
        for name, trader in self.setup.traders.items():
            if trader.credit_limit is not None:
                yield daily_limit(name, trader.credit_limit)
        for name, firm in self.setup.firms.items():
            if firm.clearing_limit is not None:
                yield daily_limit(name, firm.clearing_limit)
