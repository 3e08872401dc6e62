"""The round's clock, beside a market's clock that may skip ahead of it.

A quote waits one to five minutes, which is longer than a round. The exchange keeps those times
exactly, and the game runs the exchange's clock past them.
"""

from math import ceil

from msgspec.structs import replace

from engines.arrowhead import Arrowhead, View
from engines.prices import MS_PER_SECOND


class Clock:
    def __init__(self, market: Arrowhead, quote_seconds: int) -> None:
        self.skipped_ms = 0
        self._market = market
        self._quote_ms = quote_seconds * MS_PER_SECOND
        self._quote_due_ms: int | None = None
        self._skip_at_ms: int | None = None

    @property
    def now_ms(self) -> int:
        return self._market.now_ms - self.skipped_ms

    def watch_quote(self) -> None:
        """Call this after every change to the market."""
        if not self._quote_ms:
            return
        quote = self._market.quote
        due_ms = quote.due_ms if quote else None
        if due_ms != self._quote_due_ms:
            self._quote_due_ms = due_ms
            # The script, which does the skipping, is asked only at whole seconds.
            whole_ms = ceil((self.now_ms + self._quote_ms) / MS_PER_SECOND) * MS_PER_SECOND
            self._skip_at_ms = None if due_ms is None else whole_ms

    def due_skip_ms(self) -> int:
        """How far the market's clock should skip now."""
        if self._quote_due_ms is None or self._skip_at_ms is None or self.now_ms < self._skip_at_ms:
            return 0
        return self._quote_due_ms - self._market.now_ms

    def on_round_clock(self, view: View) -> View:
        """The view with its times as a trader will meet them."""
        if not (self.skipped_ms or self._skip_at_ms):
            return view

        def moved(time_ms: int | None) -> int | None:
            return None if time_ms is None else time_ms - self.skipped_ms

        if (quote := view.quote) and (due_ms := moved(quote.due_ms)):
            quote = replace(quote, due_ms=min(due_ms, self._skip_at_ms or due_ms))
        return replace(
            view,
            now_ms=self.now_ms,
            quote=quote,
            paused_until_ms=moved(view.paused_until_ms),
            bands=tuple(replace(band, until_ms=moved(band.until_ms)) for band in view.bands),
        )
