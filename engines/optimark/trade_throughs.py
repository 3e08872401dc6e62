"""Flags a trade that leaves a better-priced order unfilled."""

from collections.abc import Container, Iterable, Iterator
from heapq import nsmallest

from engines.messages import Side
from engines.optimark.entry import Entry
from engines.optimark.events import Share, TradedThrough
from engines.optimark.limits import LOT, MAX_LISTED
from engines.optimark.ticks import Ticks


def trade_throughs(
    entries: Iterable[Entry], parties: Container[Entry], price_ticks: int, ticks: Ticks
) -> Iterator[TradedThrough]:
    bypassed = [
        entry
        for entry in entries
        if entry.standing_reach > entry.sign * price_ticks and entry not in parties
    ]
    for side in Side:
        # The quote comes first, so that the one order that is public is never cut from the list.
        listed = nsmallest(
            MAX_LISTED,
            (entry for entry in bypassed if entry.side is side),
            key=lambda entry: (not entry.is_quote, -entry.standing_reach, entry.time),
        )
        if listed:
            left_out = tuple(
                Share(entry.id, entry.runs[-1].high * LOT, ticks.price(entry.standing_reach))
                for entry in listed
            )
            yield TradedThrough(ticks.price(price_ticks), side, left_out)
