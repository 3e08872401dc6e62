"""Puts a market's commands and events into sentences. Each market's `words.py` extends this."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, ClassVar, Generic

from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from msgspec.structs import asdict

from engines.market import SetupT
from engines.messages import (
    HIDDEN,
    Cancel,
    Cancelled,
    Command,
    Event,
    IdInUse,
    NothingToCancel,
    Record,
    Refused,
    TimePassed,
    Wait,
    WaitNotPossible,
)
from engines.prices import MS_PER_SECOND, plain
from marketlab.kit.types import Text


def shares(quantity: int) -> str:
    return ngettext("%(count)s share", "%(count)s shares", quantity) % {"count": f"{quantity:,}"}


def duration(seconds: Decimal | int) -> str:
    template = ngettext("%(count)s second", "%(count)s seconds", 1 if seconds == 1 else 2)
    return template % {"count": plain(seconds)}


def clock(time_ms: int) -> str:
    """Time since the start as 1:05, with hours and milliseconds only where there are any."""
    seconds, ms = divmod(time_ms, MS_PER_SECOND)
    minutes, seconds = divmod(seconds, 60)
    hours, minutes = divmod(minutes, 60)
    whole = f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}"
    return f"{whole}.{ms:03}" if ms else whole


def paragraph(sentences: Iterable[str]) -> str:
    """The sentences in a row, without the empty ones. No space follows a Japanese full stop."""
    spaced = (each if each.endswith("。") else f"{each} " for each in sentences if each)
    return "".join(spaced).rstrip()


class Narrator(ABC, Generic[SetupT]):
    """Writes the sentences of one market, for logs, captions and answers to commands.

    Every sentence is plain text, never HTML, and takes its facts from the message alone.
    A subclass handles its market's own messages and passes the rest up.
    """

    echoes: ClassVar[tuple[type[Event], ...]] = (Cancelled,)
    """Events that repeat all of their command. The log leaves such a command out."""
    share_fields: ClassVar[frozenset[str]] = frozenset({"quantity"})
    """The fields that `say` writes as a number of shares."""

    def __init__(self, setup: SetupT) -> None:
        self.setup = setup

    @abstractmethod
    def price(self, value: Decimal) -> str:
        """A price as this market's traders write it."""

    @abstractmethod
    def opening(self) -> str:
        """The set-up in a sentence or two, shown before the first step."""

    def public_opening(self) -> str:
        """The set-up without anyone's secrets."""
        return self.opening()

    def say(self, message: Record, *sentences: Text, **extra: object) -> str:
        """The sentences, with each %(name)s filled from the message's fields or from `extra`."""
        facts = self.facts(message) | extra
        written = {name: self.write(name, value) for name, value in facts.items()}
        return paragraph(str(sentence) % written for sentence in sentences)

    def facts(self, message: Record) -> dict[str, object]:
        """What sentences about a message may name. A subclass adds what it derives."""
        return asdict(message)

    def write(self, name: str, value: object) -> str:
        """One fact as a sentence holds it. A subclass handles the fields that are its own."""
        match value:
            case Decimal():
                return self.price(value)
            case int() if name in self.share_fields:
                return shares(value)
            case int() if name.endswith("_ms"):
                return clock(value)
            case int():
                return f"{value:,}"
        return _("An order") if name == "id" and value == HIDDEN else str(value)

    def command(self, command: Command) -> str:
        """What was asked."""
        match command:
            case Wait(seconds):
                return _("Wait %(duration)s.") % {"duration": duration(seconds)}
            case Cancel(order_id):
                return _("Cancel %(id)s.") % {"id": order_id}
        raise TypeError(f"no words for {command!r}")

    def event(self, event: Event) -> str:
        """What happened, in one sentence."""
        match event:
            case TimePassed(now_ms):
                return _("The clock reaches %(time)s.") % {"time": clock(now_ms)}
            case Cancelled(order_id, quantity):
                return _("%(id)s is cancelled, with %(shares)s unfilled.") % {
                    "id": order_id,
                    "shares": shares(quantity),
                }
            case Refused(None):
                return _("Refused.")
            case Refused(order_id):
                return _("%(id)s is refused.") % {"id": order_id}
        raise TypeError(f"no words for {event!r}")

    def why(self, event: Event) -> str:
        """Why it happened, or "" if that needs no saying.

        Every trade and refusal has a reason, and a refusal's says what would be accepted.
        """
        match event:
            case IdInUse(order_id):
                return _("The name %(id)s is taken. Give each order a new one.") % {"id": order_id}
            case NothingToCancel(order_id):
                return _("Nothing named %(id)s is open, so there is nothing to cancel.") % {
                    "id": order_id
                }
            case WaitNotPossible():
                return _("The clock only moves forward, in steps of 0.001 seconds or more.")
        return ""


AnyNarrator = Narrator[Any]
