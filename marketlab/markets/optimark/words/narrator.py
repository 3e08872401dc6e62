"""Writes OptiMark's prices and sizes, and picks the sentences for each message."""

from decimal import Decimal
from fractions import Fraction

from django.utils.translation import gettext as _

from engines.messages import Command, Event, Record, Refused
from engines.optimark import Region, Setup, events
from engines.prices import plain
from marketlab.kit.money import Currency, money
from marketlab.kit.narrator import Narrator, duration, paragraph
from marketlab.markets.optimark.words.commands import describe
from marketlab.markets.optimark.words.events import headline
from marketlab.markets.optimark.words.phrases import size_range
from marketlab.markets.optimark.words.reasons import explain
from marketlab.markets.optimark.words.refusals import remedy

_FINEST_FRACTION = 256
"""Prices are written as fractions when the tick is a whole number of 256ths of a dollar."""
_GAIN = Currency("%(amount)s", most_places=4)
"""The sentence about a gain names the currency itself. The smallest gain is $0.0001."""


class Words(Narrator[Setup]):
    echoes = (*Narrator.echoes, events.CycleStarted, events.DayStarted)
    share_fields = Narrator.share_fields | {
        "above",
        "available",
        "ask_size",
        "below",
        "bid_size",
        "found",
        "largest",
        "max",
        "min",
        "remaining",
        "size",
        "smallest",
        "traded",
        "volume",
    }

    def price(self, value: Decimal) -> str:
        tick, exact = Fraction(self.setup.tick), Fraction(value)
        if _FINEST_FRACTION % tick.denominator or exact % tick or exact < 0:
            return _decimal(value)
        whole, part = divmod(exact, 1)
        return f"{whole:,} {part}" if whole and part else str(part or f"{whole:,}")

    def opening(self) -> str:
        opening = _(
            "OptiMark collects hidden orders, called profiles, and matches them in rounds, called"
            " cycles. A profile gives each price and size a priority, from 0 (no) to 1 (gladly)."
            " Prices are in dollars and move in steps, or ticks, of %(tick)s."
        ) % {"tick": self.price(self.setup.tick)}
        if self.setup.interval_seconds is None:
            return opening
        interval = duration(self.setup.interval_seconds)
        return paragraph([opening, _("A cycle runs every %(interval)s.") % {"interval": interval}])

    def command(self, command: Command) -> str:
        return paragraph(describe(self, command)) or super().command(command)

    def event(self, event: Event) -> str:
        text = headline(event)
        return self.say(event, text) if text else super().event(event)

    def why(self, event: Event) -> str:
        if isinstance(event, Refused):
            return remedy(self, event) or super().why(event)
        return paragraph(explain(self, event))

    def facts(self, message: Record) -> dict[str, object]:
        facts = super().facts(message)
        if isinstance(message, Region | events.AttractorFailed):
            facts["sizes"] = size_range(message.min, message.max)
        return facts

    def write(self, name: str, value: object) -> str:
        match name, value:
            case "priority", Decimal() | int() as number:
                return plain(number)
            case "gain", Decimal() as gain:
                return money(gain, _GAIN)
            case "price" | "bid" | "ask", int() as whole_dollars:
                return self.price(Decimal(whole_dollars))
            case "count" | "most" | "number" | "region" | "ticks", int():
                return str(value)
        return super().write(name, value)


class DeskWords(Words):
    """For the block desk, whose tick is 10 cents."""

    def price(self, value: Decimal) -> str:
        """Always with cents, so that a column of prices lines up."""
        return f"{value:,.2f}"


def _decimal(value: Decimal) -> str:
    """With thousands marked, and with no cents or at least two digits of them."""
    exact = Decimal(plain(value))
    return f"{exact:,.2f}" if exact.as_tuple().exponent == -1 else f"{exact:,f}"
