"""What live rooms need to know of a market. A manifest's `live` is one of these.

Its templates are in markets/<name>/live/. Each is given one view and nothing else of the game,
which is how secrets stay on the server:

    market.html    `public(PublicView)`   drawn once for a whole group, and for the projector
    own.html       `own(SeatView)`        a student's open orders, drawn when they change
    controls.html  `controls(SeatView)`   drawn once a round, so that controls stay still
    hidden.html    `hidden(game)`         everything, for the instructor
    levers.html    `levers(game)`         the instructor's commands to this market
    head.html                             style sheets and scripts

market.html and controls.html are required. By default, head.html loads the market's style sheet,
and the others add nothing to what every room shows.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from decimal import Decimal
from typing import Any, ClassVar, NamedTuple

from django.utils.translation import gettext as _

from engines.messages import Event, Refused, Side, TimePassed
from engines.simulation import messages as m
from engines.simulation.activity import Activity
from engines.simulation.contest import Contest
from engines.simulation.game import AnyGame
from engines.simulation.records import PlayedRound
from engines.simulation.views import PublicView, SeatView
from marketlab.kit.money import Currency, money, per_share
from marketlab.kit.narrator import AnyNarrator, paragraph, shares
from marketlab.kit.slides import Slide
from marketlab.kit.types import Context, Text


class FindingWords(NamedTuple):
    label: Text
    write: Callable[[float], str]
    why_not: Text
    """For the instructor of a class in which it did not hold: the likely cause, and what to ask."""


class Decision(NamedTuple):
    """A student's costliest decision in a round."""

    time_ms: int
    made: str
    """What they did, or left undone, in a sentence."""
    alternative: str
    """What they could have done with what they knew, and what it would have earned."""
    cost: Decimal
    """How much more the alternative would have earned."""


class LiveMarket:
    """Puts a market's game into words and pictures, for a room's screens and its debrief."""

    game: ClassVar[type[AnyGame]]
    words: ClassVar[type[AnyNarrator]]
    currency: ClassVar[Currency]
    score_labels: ClassVar[Mapping[str, Text]]
    """For each kind of `ScoreLine`."""
    setting_labels: ClassVar[Mapping[str, tuple[Text, Text]]] = {}
    """A label and a help text for each setting that instructors change in a form."""
    contest: ClassVar[Contest | None] = None
    """For `manage.py tournament`, and for telling an instructor what usually happens."""
    finding_words: ClassVar[Mapping[str, FindingWords]] = {}
    """For each name that the contest's findings have."""

    @property
    def line_labels(self) -> Mapping[str, Text]:
        """`score_labels`, and then those of the lines that any game's score may have."""
        return {**self.score_labels, m.STAND_IN_LINE: _("A stand-in's result, taken back out")}

    def money(self, amount: Decimal) -> str:
        """A score, or any other sum."""
        return money(amount, self.currency)

    def per_share(self, amount: Decimal) -> str:
        return per_share(amount, self.currency)

    def brief(self, facts: m.Facts, words: AnyNarrator) -> dict[str, str]:
        """A private brief's facts as they are written into a role's goal.

        By default a number is a price, unless it is one of the narrator's `share_fields`.
        """
        written = dict(facts)
        for name, fact in facts.items():
            if re.fullmatch(r"-?\d+(\.\d+)?", fact):
                is_count = name in words.share_fields
                written[name] = words.write(name, int(fact) if is_count else Decimal(fact))
        return written

    def measures(self, played: PlayedRound) -> dict[str, str]:
        """A round's headline figures by label, for comparing rounds side by side."""
        return {}

    def slides(self, rounds: Sequence[PlayedRound]) -> list[Slide]:
        """This market's own slides of a debrief, about one or more finished rounds."""
        return []

    def common_slides(self, activity: Activity) -> Collection[str]:
        """Which of "prices", "gains" and "rounds" serve this activity's point as well."""
        return ("prices", "gains", "rounds")

    def costliest_decisions(self, played: PlayedRound) -> Mapping[str, Decision]:
        """By student, for their report. It may name no counterparty and no other's secret."""
        return {}

    def public(self, view: PublicView[Any, Any]) -> Context:
        return {}

    def own(self, view: SeatView[Any, Any]) -> Context:
        return {}

    def controls(self, view: SeatView[Any, Any]) -> Context:
        return {}

    def hidden(self, game: AnyGame) -> Context:
        return {}

    def levers(self, game: AnyGame) -> Context:
        return {}

    def answer(self, entry: m.Entry, game: AnyGame) -> str:
        """What the sender of a command is told at once."""
        words = self.words(game.market.setup)
        if refusal := entry.refusal:
            return self.why_refused(refusal, words)
        if isinstance(entry.command, m.Pass):
            return _("You passed.")
        if fills := self._own_fills(entry, words):
            return fills
        seen = (
            game.market.reveal(event, entry.actor)
            for event in entry.events
            if isinstance(event, game.engine.event_types) and not isinstance(event, TimePassed)
        )
        told: Event | None = next(filter(None, seen), None)
        return _("Done.") if told is None or entry.actor == m.HOST else words.event(told)

    def why_refused(self, refusal: Refused, words: AnyNarrator) -> str:
        match refusal:
            case m.NotForThisRole():
                return _("Your role in this round cannot do that.")
            case m.NotYourOrder():
                return _("You have no order of that name.")
            case m.SeatHasTooManyOpen(_id, limit):
                return _("You may have %(limit)s orders open. Cancel one first.") % {"limit": limit}
            case m.ValueOutOfRange(_id, lowest, highest):
                return _("The true value must stay from %(lowest)s to %(highest)s.") % {
                    "lowest": self.per_share(lowest),
                    "highest": self.per_share(highest),
                }
            case m.RoundTooLong(_id, limit_seconds):
                return _("A round lasts at most %(minutes)s minutes.") % {
                    "minutes": limit_seconds // 60
                }
        return words.why(refusal)

    def _own_fills(self, entry: m.Entry, words: AnyNarrator) -> str:
        by_price: dict[tuple[Side, Decimal], int] = {}
        for event in entry.events:
            if isinstance(event, m.Booked) and entry.actor in (event.buyer, event.seller):
                key = (Side.BUY if event.buyer == entry.actor else Side.SELL, event.price)
                by_price[key] = by_price.get(key, 0) + event.quantity
        return paragraph(
            fill_sentence(side, quantity, words.price(price))
            for (side, price), quantity in by_price.items()
        )


def fill_sentence(side: Side, quantity: int, price: str) -> str:
    facts = {"shares": shares(quantity), "price": price}
    if side is Side.BUY:
        return _("You bought %(shares)s at %(price)s.") % facts
    return _("You sold %(shares)s at %(price)s.") % facts
