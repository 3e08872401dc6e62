"""Keeps what the desks see up to date, so that no view has to scan other desks' profiles."""

from collections import Counter, deque
from collections.abc import Sequence
from decimal import Decimal

from msgspec.structs import replace

from engines.messages import Audience, Cancelled, Command, Event, Traded, Viewer
from engines.optimark import OptiMark, Profile, Quote, events
from engines.optimark.play.view import CYCLES_KEPT, CycleResult, DeskView, SentProfile


class OpenProfiles:
    """Each trader's one open profile, with the quote and the latest cycles' results."""

    def __init__(self, market: OptiMark, quote: Quote) -> None:
        self._market = market
        self.quote = quote
        self.profile_of: dict[str, SentProfile] = {}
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
                    # Removing the old profile first keeps the dict in order of entry.
                    self.profile_of.pop(owner := self._owner(order_id), None)
                    self.profile_of[owner] = SentProfile(command, now_ms)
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
