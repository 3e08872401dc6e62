"""The day's prices so far, and the bands that slow a run of trades."""

from typing import NamedTuple

from engines.arrowhead.events import QuoteCause
from engines.arrowhead.listing import Listing
from engines.arrowhead.tables import ANCHOR_MS, BAND_INTERVALS


class Tape:
    """The last, highest, lowest and reference prices.

    `floor` and `ceiling` lie one interval either side of the reference price.
    """

    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self.last: int | None = None
        self.high: int | None = None
        self.low: int | None = None
        self.refer_to(listing.base)

    def refer_to(self, price: int) -> None:
        self.reference = price
        self.floor, self.ceiling = self._listing.around(price)

    def record(self, price: int) -> None:
        if price != self.reference:
            self.refer_to(price)
        self.last = price
        if self.high is None or price > self.high:
            self.high = price
        if self.low is None or price < self.low:
            self.low = price


class Band(NamedTuple):
    """The prices from `low` to `high`, around `centre`, that Zaraba may trade at until a time."""

    cause: QuoteCause
    centre: int
    low: int
    high: int
    until_ms: int


class Bands:
    """Beyond a band, a sequential trade quote appears instead of a Zaraba trade."""

    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self._rules = listing.rules
        self._anchor: Band | None = None
        self._held: list[Band] = []

    def in_force(self, arrival_reference: int, now_ms: int) -> list[Band]:
        """The bands for an order that arrived at this reference price."""
        if not self._rules.order_band:
            return []
        timed = (self._anchor, *self._held)
        return [
            self._around(arrival_reference, QuoteCause.ORDER_BAND, now_ms),
            *(band for band in timed if band and band.until_ms > now_ms),
        ]

    def broken_by(self, price: int, arrival_reference: int, now_ms: int) -> Band | None:
        """Of the bands that a price lies beyond, the one that it passes first."""
        anchor = self._anchor
        within_anchor = anchor is None or anchor.low <= price <= anchor.high
        low, high = self._listing.around(arrival_reference, BAND_INTERVALS)
        if within_anchor and low <= price <= high and not self._held:
            return None  # nearly every trade
        self._held = [band for band in self._held if band.until_ms > now_ms]

        def overshoot(band: Band) -> int:
            return max(price - band.high, band.low - price)

        worst = max(self.in_force(arrival_reference, now_ms), key=overshoot, default=None)
        return worst if worst and overshoot(worst) > 0 else None

    def note_zaraba_trade(self, price: int, now_ms: int) -> None:
        if self._rules.anchor_band and (self._anchor is None or self._anchor.until_ms <= now_ms):
            self._anchor = self._around(price, QuoteCause.ANCHOR_BAND, now_ms + ANCHOR_MS)

    def note_itayose(self) -> None:
        self._anchor = None

    def hold(self, band: Band, until_ms: int) -> None:
        """Keep a sequential quote's band in force for the quote's full time, in 2024."""
        if self._rules.anchor_band:
            others = [held for held in self._held if held.centre != band.centre]
            self._held = [*others, band._replace(cause=QuoteCause.HELD_BAND, until_ms=until_ms)]

    def clear(self) -> None:
        self._anchor = None
        self._held = []

    def _around(self, centre: int, cause: QuoteCause, until_ms: int) -> Band:
        return Band(cause, centre, *self._listing.around(centre, BAND_INTERVALS), until_ms)
