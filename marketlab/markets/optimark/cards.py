"""The cards of the profiles in the market, in order of entry."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import msgspec

from engines.messages import Traded
from engines.optimark import OpenProfile, Profile, ProfileClass, Region, Setup, events
from engines.optimark.ticks import to_tenths
from engines.prices import plain
from marketlab.kit.narrator import Narrator
from marketlab.markets.optimark import labels
from marketlab.markets.optimark.grids import Drawing, Mark, Plane, Shape

MAX_CARDS = 10
MAX_CLAUSES = 5


class Clause(NamedTuple):
    text: str
    priority: str
    tenths: int


@dataclass
class Card:
    """One profile in the picture. `earlier` and `later` are its neighbours' ids."""

    place: int
    entry: OpenProfile
    """As it stood before `trades`."""
    trades: Sequence[Traded]
    plane: Plane
    words: Narrator[Setup]
    earlier: str | None
    later: str | None

    @property
    def profile(self) -> Profile:
        return self.entry.profile

    @property
    def key(self) -> str:
        """The profile's id in characters that are safe in an element's id."""
        return self.profile.id.encode().hex()

    @cached_property
    def shape(self) -> Shape:
        return Shape(self.profile, self.entry.traded, self.words.setup.tick)

    @cached_property
    def drawing(self) -> Drawing:
        return self.plane.draw(self.shape)

    @property
    def spots(self) -> list[Mark]:
        """Where on its own grid the profile has just traded."""
        totals: dict[Decimal, int] = {}
        for trade in self.trades:
            if isinstance(trade, events.Aggregated) and trade.attractor == self.profile.id:
                # An attractor's trades come one by one, but its grid accepts only their total.
                totals[trade.price] = trade.volume
            else:
                totals[trade.price] = totals.get(trade.price, 0) + trade.quantity
        return [spot for at in totals.items() if (spot := self.plane.spot(*at))]

    @property
    def traded(self) -> str:
        shares = self.entry.traded + sum(trade.quantity for trade in self.trades)
        return labels.full(shares) if shares else ""

    @property
    def is_open(self) -> bool:
        return not self.trades or sum(each.quantity for each in self.trades) < self.entry.remaining

    @property
    def regions(self) -> object:
        return msgspec.to_builtins(self.profile.regions)

    @cached_property
    def keenest(self) -> list[Region]:
        return sorted(self.profile.regions, key=lambda region: -region.priority)[:MAX_CLAUSES]

    @property
    def sizes(self) -> str:
        return labels.sizes(self.keenest[0].min, self.keenest[0].max, short=True)

    @property
    def price(self) -> str:
        return labels.unbroken(self.words.price(self.keenest[0].price))

    @property
    def cap(self) -> str:
        return labels.full(self.profile.cap) if self.profile.cap else ""

    @property
    def unusual_class(self) -> str:
        class_ = self.profile.class_
        return "" if class_ is ProfileClass.CUSTOMER else str(labels.CLASS_NAMES[class_])

    @property
    def clauses(self) -> list[Clause]:
        side, words = self.profile.side, self.words
        return [
            Clause(labels.clause(side, each, words), plain(each.priority), to_tenths(each.priority))
            for each in self.keenest
        ]

    @property
    def more_clauses(self) -> int:
        return max(len(self.profile.regions) - MAX_CLAUSES, 0)


def shown_places(profiles: Sequence[OpenProfile], wanted: Collection[str]) -> list[int]:
    """Which profiles get a card: those that are `wanted`, and then the latest."""
    places = sorted(
        range(len(profiles)), key=lambda at: (profiles[at].profile.id in wanted, at), reverse=True
    )
    return sorted(places[:MAX_CARDS])


def cards_at(
    profiles: Sequence[OpenProfile],
    places: Sequence[int],
    trades: Sequence[Traded],
    plane: Plane,
    words: Narrator[Setup],
) -> list[Card]:
    ids = [None, *(each.profile.id for each in profiles), None]
    return [
        Card(
            at + 1,
            profiles[at],
            [trade for trade in trades if ids[at + 1] in (trade.buy, trade.sell)],
            plane,
            words,
            earlier=ids[at],
            later=ids[at + 2],
        )
        for at in places
    ]
