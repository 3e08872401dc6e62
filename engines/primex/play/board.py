"""The fixed places in which auctions are shown, so that none slides under a finger."""

from decimal import Decimal
from typing import Final

from msgspec.structs import replace

from engines.messages import Event, Record, Side
from engines.primex import AuctionEnded, AuctionStarted, Filled

PLACES: Final = 3
REST_MS: Final = 2000
"""How long an ended auction keeps its place, so that a late tap cannot reach the next one."""


class Posting(Record, frozen=True):
    """An auction, with nothing in it that the crowd was not told."""

    auction: str
    side: Side
    quantity: int
    left: int
    started_ms: int
    ends_ms: int
    shown_ms: int = 0
    ended_ms: int | None = None
    last_price: Decimal | None = None

    @property
    def is_open(self) -> bool:
        return self.ended_ms is None

    @property
    def span_ms(self) -> int:
        return self.ends_ms - self.started_ms


class Board:
    def __init__(self) -> None:
        self.places: list[Posting | None] = [None] * PLACES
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

    def fill_places(self, now_ms: int) -> None:
        """Give each queued auction the place that has been idle longest."""
        idle_since = {
            place: -REST_MS if posting is None else posting.ended_ms
            for place, posting in enumerate(self.places)
        }
        free = sorted(
            (since, place)
            for place, since in idle_since.items()
            if since is not None and now_ms - since >= REST_MS
        )
        for (_since, place), auction in zip(free, list(self.queue), strict=False):
            self.places[place] = replace(self.queue.pop(auction), shown_ms=now_ms)

    def _find(self, auction: str) -> Posting | None:
        shown = (each for each in self.places if each and each.auction == auction)
        return next(shown, self.queue.get(auction))

    def _put(self, posting: Posting) -> None:
        if posting.auction in self.queue:
            self.queue[posting.auction] = posting
        self.places = [
            posting if each and each.auction == posting.auction else each for each in self.places
        ]
