"""The context of picture.html: the traders' cards above, and the cycle's work below."""

from dataclasses import dataclass
from functools import cached_property

from engines.messages import Audience, Traded
from engines.optimark import Setup, View, events
from engines.optimark.limits import FULL_PRIORITY
from marketlab.kit.timeline import Moment
from marketlab.kit.types import Context
from marketlab.markets.optimark.aggregation import Aggregation, aggregation
from marketlab.markets.optimark.cards import Card, cards_at, shown_places
from marketlab.markets.optimark.grids import Plane
from marketlab.markets.optimark.labels import full
from marketlab.markets.optimark.negotiation import Negotiation, negotiation
from marketlab.markets.optimark.outcome import Outcome, outcome

_PHASES = (
    (events.CycleEnded, "result"),
    (events.NegotiationStarted, "negotiation"),
    (events.CycleStarted, "aggregation"),
)


@dataclass
class Scene:
    """One moment of the market, as the picture's parts. Each is worked out only if it is drawn."""

    moment: Moment[Setup, View]

    @cached_property
    def phase(self) -> str:
        """waiting, aggregation, negotiation or result."""
        shown = {type(event) for event in self.moment.events}
        phase = next((name for start, name in _PHASES if start in shown), "waiting")
        # Only the referee sees the stages. To anyone else, a cycle is its trades.
        return phase if self.sees_all or phase == "waiting" else "result"

    @property
    def sees_all(self) -> bool:
        return self.moment.viewer is Audience.REFEREE

    @property
    def view(self) -> View:
        """During a cycle this is the market as it began, so that filled profiles stay visible."""
        is_current = self.phase == "waiting" and self.moment.is_settled
        return self.moment.after if is_current else self.moment.before

    @property
    def quote_sizes(self) -> list[str]:
        quote = self.view.quote
        return [full(quote.bid_size), full(quote.ask_size)] if quote else []

    @cached_property
    def cards(self) -> list[Card]:
        moment, profiles = self.moment, self.view.profiles
        trades = [event for event in moment.events if isinstance(event, Traded)]
        just_named = (name for event in moment.events[-3:] for name in event.named_ids)
        wanted = {moment.options.get("focus", ""), *just_named}
        places = shown_places(profiles, wanted)
        plane = Plane([profiles[at] for at in places], self.view.quote, moment.words)
        return cards_at(profiles, places, trades, plane, moment.words)

    @property
    def more_cards(self) -> int:
        return len(self.view.profiles) - len(self.cards)

    @cached_property
    def chosen(self) -> Card | None:
        name = self.moment.options.get("focus")
        return next((card for card in self.cards if card.profile.id == name), None)

    @property
    def close_up(self) -> Card | None:
        """Drawn large: the chosen profile or, between cycles, the previewed or the newest."""
        if self.chosen or not self.cards or self.phase != "waiting":
            return self.chosen
        name = self.moment.options.get("preview")
        return next((card for card in self.cards if card.profile.id == name), self.cards[-1])

    @cached_property
    def aggregation(self) -> Aggregation:
        return aggregation(self.moment.events, self.moment.words)

    @cached_property
    def negotiation(self) -> Negotiation | None:
        trades = [event for event in self.moment.events if isinstance(event, events.Negotiated)]
        return negotiation(trades[-1], self.view, self.moment.words) if trades else None

    @cached_property
    def outcome(self) -> Outcome:
        return outcome(self.moment.events, self.view.profiles, self.moment.words)


def picture(moment: Moment[Setup, View]) -> Context:
    return {"scene": Scene(moment), "scale": range(FULL_PRIORITY + 1)}
