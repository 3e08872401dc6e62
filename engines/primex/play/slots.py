"""Shows auctions in a few fixed slots, so that none moves while a student is tapping it."""

from typing import Final

from msgspec.structs import replace

from engines.messages import Event
from engines.primex import AuctionEnded, AuctionStarted, Filled
from engines.primex.play.view import Posting

SLOTS: Final = 3
LINGER_MS: Final = 2000
"""How long an ended auction keeps its slot, so that a late tap cannot reach the next one."""


class AuctionSlots:
    """The auctions on show, and the queue of those that wait for a free slot."""

    def __init__(self) -> None:
        self.slots: list[Posting | None] = [None] * SLOTS
        self.queue: dict[str, Posting] = {}

    def note(self, now_ms: int, event: Event) -> None:
        match event:
            case AuctionStarted(_order, auction, side, quantity, ends_ms):
                self.queue[auction] = Posting(auction, side, quantity, quantity, now_ms, ends_ms)
            case Filled() if posting := self._find(event.auction):
                left = posting.left - event.quantity
                self._put(replace(posting, left=left, last_price=event.price))
            case AuctionEnded() if posting := self._find(event.auction):
                self._put(replace(posting, ended_ms=now_ms))
                self.queue.pop(event.auction, None)

    def amend(self, auction: str, **changes: object) -> None:
        if posting := self._find(auction):
            self._put(replace(posting, **changes))

    def can_show_more(self, now_ms: int) -> bool:
        return bool(self.queue and self._free(now_ms))

    def fill_slots(self, now_ms: int) -> None:
        """Give each queued auction the slot that has been idle longest."""
        for (_since, slot), auction in zip(self._free(now_ms), list(self.queue), strict=False):
            self.slots[slot] = replace(self.queue.pop(auction), shown_ms=now_ms)

    def _free(self, now_ms: int) -> list[tuple[int, int]]:
        idle_since = {
            slot: -LINGER_MS if posting is None else posting.ended_ms
            for slot, posting in enumerate(self.slots)
        }
        return sorted(
            (since, slot)
            for slot, since in idle_since.items()
            if since is not None and now_ms - since >= LINGER_MS
        )

    def _find(self, auction: str) -> Posting | None:
        shown = (each for each in self.slots if each and each.auction == auction)
        return next(shown, self.queue.get(auction))

    def _put(self, posting: Posting) -> None:
        if posting.auction in self.queue:
            self.queue[posting.auction] = posting
        self.slots = [
            posting if each and each.auction == posting.auction else each for each in self.slots
        ]
