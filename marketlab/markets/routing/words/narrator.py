"""Chooses the sentences for each message, and fills them in. The TSE's own are arrowhead's."""

from decimal import Decimal

from django.utils.translation import gettext_lazy as _
from msgspec.structs import asdict

from engines import arrowhead, routing
from engines.messages import HIDDEN, Command, Event, Record, Refused
from engines.prices import MS_PER_SECOND, from_units
from engines.routing import (
    Setup,
)
from marketlab.kit.narrator import Narrator, duration, paragraph
from marketlab.markets.arrowhead.words import Words as TseWords
from marketlab.markets.routing.words import commands, events, reasons, refusals
from marketlab.markets.routing.words.names import NAMES, time_of_day


class Words(Narrator[Setup]):
    echoes = (
        *TseWords.echoes,
        routing.Placed,
        routing.WentDown,
        routing.Restored,
        routing.DelaySet,
        routing.TimeSet,
        routing.DayBegan,
    )
    share_fields = frozenset({"quantity", "sent", "filled", "open", "most"})

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._tse = TseWords(setup.tse)

    def price(self, value: Decimal) -> str:
        return self._tse.price(value)

    def opening(self) -> str:
        setup = self.setup
        low, high = (Decimal(price or setup.base_price) for price in (setup.low, setup.high))
        sentences = [self._tse.opening(), self.say(setup, commands.OPENING, low=low, high=high)]
        if setup.time:
            sentences.append(self.say(setup, _("The time of day is %(time)s.")))
        return paragraph(sentences)

    def command(self, command: Command) -> str:
        return self.say(command, *commands.sentences(command)) or self._tse.command(command)

    def event(self, event: Event) -> str:
        if isinstance(event, routing.Routed):
            return events.decision(self, event)
        return self.say(event, events.headline(event)) or self._tse.event(event)

    def why(self, event: Event) -> str:
        match event:
            case routing.Routed():
                return paragraph(reasons.decision_grounds(self, event))
            case routing.Receipt():
                return paragraph(reasons.receipt_details(self, event))
            case routing.TseTrade():
                fields = asdict(event)
                del fields["venue"]
                return self._tse.why(arrowhead.Trade(**fields))
        reason = refusals.remedy(event) if isinstance(event, Refused) else reasons.reason(event)
        return self.say(event, reason) or self._tse.why(event)

    def facts(self, message: Record) -> dict[str, object]:
        facts = super().facts(message)
        if isinstance(message, routing.SessionChanged | routing.DayBegan):
            facts |= asdict(message.limits)
        elif isinstance(message, routing.Delay):
            facts["seconds"] = duration(message.seconds)
        return facts

    def write(self, name: str, value: object) -> str:
        match value:
            case int() if name in ("time_of_day_ms", "earliest_ms"):
                return time_of_day(value)
            case int() if name.endswith("_ms"):
                return duration(from_units(value, MS_PER_SECOND))
            case int() if name == "price":  # a program may give whole yen as an int
                return self.price(Decimal(value))
            case tuple() if name == "hours":
                return ", ".join("–".join(map(time_of_day, span)) for span in value)
            case tuple() if name == "allowed":
                return ", ".join(self.write("venue", venue) for venue in value)
            case str() if name in ("venue", "system", "weekday"):
                return str(NAMES.get(value, value))
            case str() if name in ("buy", "sell") and value == HIDDEN:
                return str(_("another trader"))
        return super().write(name, value)
