"""What desks see of the market. It follows the events, so that no view scans other desks."""

from collections import Counter, deque
from collections.abc import Sequence
from decimal import Decimal
from typing import Final

from msgspec.structs import replace

from engines.messages import Audience, Cancelled, Command, Event, Record, Traded, Viewer
from engines.optimark import OptiMark, Profile, Quote, events

CYCLES_KEPT: Final = 4


class Sent(Record, frozen=True):
    """An open profile."""

    profile: Profile
    time_ms: int
    traded: int = 0
    can_trade: bool = True


class CycleResult(Record, frozen=True):
    number: int
    time_ms: int
    shares_at: tuple[tuple[Decimal, int], ...]
    """Each price that traded, lowest first."""

    @property
    def volume(self) -> int:
        return sum(shares for _price, shares in self.shares_at)


class DeskView(Record, frozen=True):
    quote: Quote
    next_cycle_ms: int
    cycles: tuple[CycleResult, ...]
    """The latest, oldest first."""
    profiles: tuple[Sent, ...]
    """The viewer's own, in order of entry."""

    @property
    def midpoint(self) -> Decimal:
        return midpoint_of(self.quote)


def midpoint_of(quote: Quote | events.QuoteSet) -> Decimal:
    return (quote.bid + quote.ask) / 2


class Board:
    def __init__(self, market: OptiMark, quote: Quote) -> None:
        self._market = market
        self.quote = quote
        self.profile_of: dict[str, Sent] = {}
        self._cycles: deque[CycleResult] = deque(maxlen=CYCLES_KEPT)

    def view(self, viewer: Viewer, next_cycle_ms: int) -> DeskView:
        if viewer is Audience.REFEREE:
            profiles = tuple(self.profile_of.values())
        elif isinstance(viewer, str) and viewer in self.profile_of:
            profiles = (self.profile_of[viewer],)
        else:
            profiles = ()
        return DeskView(self.quote, next_cycle_ms, tuple(self._cycles), profiles)

    def follow(self, command: Command, happened: Sequence[Event]) -> None:
        now_ms = self._market.now_ms
        shares_at: Counter[Decimal] = Counter()
        for event in happened:
            match event:
                case events.ProfileEntered(order_id) if isinstance(command, Profile):
                    self.profile_of.pop(owner := self._owner(order_id), None)  # to the back
                    self.profile_of[owner] = Sent(command, now_ms)
                case events.LeftOver(order_id, traded, _remaining, can_trade):
                    sent = self.profile_of[owner := self._owner(order_id)]
                    self.profile_of[owner] = replace(sent, traded=traded, can_trade=can_trade)
                case events.Filled(order_id) | Cancelled(order_id):
                    del self.profile_of[self._owner(order_id)]
                case Traded():
                    shares_at[event.price] += event.quantity
                case events.QuoteSet(bid, bid_size, ask, ask_size):
                    self.quote = Quote(bid, bid_size, ask, ask_size)
                case events.CycleEnded(number):
                    prints = tuple(sorted(shares_at.items()))
                    self._cycles.append(CycleResult(number, now_ms, prints))
                    self.quote = self._market.view().quote or self.quote

    def _owner(self, order_id: str) -> str:
        return self._market.owner_of(order_id) or order_id
