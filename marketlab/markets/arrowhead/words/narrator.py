"""Chooses the sentences for each message, and fills them in."""

from decimal import Decimal

from msgspec.structs import asdict

from engines import arrowhead as tse
from engines.messages import Cancelled, Command, Event, Record, Refused
from marketlab.kit.money import per_share
from marketlab.kit.narrator import Narrator
from marketlab.markets.arrowhead.currency import EXACT_YEN
from marketlab.markets.arrowhead.words import commands, events, reasons, refusals


class Words(Narrator[tse.Setup]):
    echoes = (Cancelled, tse.Rested, tse.Amended)
    share_fields = frozenset({"quantity", "volume", "demand", "supply", "remaining", "unit"})

    def price(self, value: Decimal) -> str:
        return per_share(value, EXACT_YEN)

    def opening(self) -> str:
        setup = self.setup
        limits = tse.look_up(setup.rules, setup.base_price, setup.ticks).limits
        return self.say(setup, *commands.opening(setup), **asdict(limits))

    def command(self, command: Command) -> str:
        return self.say(command, *commands.sentences(command)) or super().command(command)

    def event(self, event: Event) -> str:
        return self.say(event, events.headline(event)) or super().event(event)

    def why(self, event: Event) -> str:
        if isinstance(event, Refused):
            return self.say(event, refusals.remedy(event)) or super().why(event)
        return self.say(event, *reasons.sentences(event))

    def facts(self, message: Record) -> dict[str, object]:
        facts = super().facts(message)
        if isinstance(message, tse.AuctionHeld):
            facts["volume"] = message.volume
        return facts

    def write(self, name: str, value: object) -> str:
        match value:
            case int() if name in ("price", "base_price"):  # a program may give whole yen as an int
                return self.price(Decimal(value))
            case tuple() if name == "possible":
                return ", ".join(value)
        return super().write(name, value)
