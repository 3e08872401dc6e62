"""A cycle's first stage: one attractor against many counterparties, at priority 1 only."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from typing import NamedTuple

from engines.messages import Event, Side
from engines.optimark import events
from engines.optimark.entry import Entry, Run
from engines.optimark.events import FailureCause, QueueRow, Share, Shortfall
from engines.optimark.limits import LOT, MAX_LISTED
from engines.optimark.queue import Queue, Walk
from engines.optimark.ticks import Ticks
from engines.optimark.trade_throughs import trade_throughs


class _Match(NamedTuple):
    """An attractor at one price, and the counterparties that a walk found for it there."""

    attractor: Entry
    eagerness: int
    walk: Walk


class Aggregation:
    """Runs the stage once. It trades the entries in place, and returns the events."""

    def __init__(self, entries: Sequence[Entry], ticks: Ticks) -> None:
        self._entries = entries
        self._ticks = ticks
        self._queues = {side: Queue(e for e in entries if e.side is side) for side in Side}
        self._events: list[Event] = []
        self._has_traded = False
        # Profiles only shrink, so a run that has failed will fail again until one of the
        # counterparties in its walk has traded. Remembering that saves repeating the walk.
        self._failed: set[Run] = set()
        self._drawn_on_by: dict[Entry, list[Run]] = {}

    def run(self) -> list[Event]:
        while True:
            self._events.append(self._ranked())
            match = self._first_fill()
            if match is None:
                return self._events
            self._trade(self._improved(match))

    def _turns(self) -> Iterator[tuple[Run, str | None]]:
        """Attractors in the order that they try, each with the id of the other queue's head."""
        buys, sells = (self._queues[side].attractors() for side in Side)
        buy, sell = next(buys, None), next(sells, None)
        while buy or sell:
            if buy and (sell is None or buy.time < sell.time):
                yield buy, sell.entry.id if sell else None
                buy = next(buys, None)
            elif sell:
                yield sell, buy.entry.id if buy else None
                sell = next(sells, None)

    def _first_fill(self) -> _Match | None:
        omitted: list[str] = []
        for turn, (run, other_head) in enumerate(self._turns()):
            if turn >= MAX_LISTED and run in self._failed:
                omitted.append(run.entry.id)
                continue
            attractor, eagerness = run.entry, -run.reluctance
            walk = self._opposite(attractor).walk(eagerness, run.high)
            fills = walk.found >= run.low
            if not fills:
                self._remember_failure(run, walk)
                if turn >= MAX_LISTED:
                    omitted.append(attractor.id)
                    continue
            self._tell_omitted(omitted)
            attraction = attractor.id, attractor.side, self._ticks.price(eagerness), other_head
            if walk.found < run.high:
                low = max(run.low, walk.found + 1)
                shortfall = self._shortfall(_Match(attractor, eagerness, walk), low)
                self._events.append(
                    events.AttractorFailed(*attraction, low * LOT, run.high * LOT, shortfall)
                )
            if fills:
                self._events.append(
                    events.AttractorFilled(*attraction, walk.found * LOT, self._stack(walk))
                )
                return _Match(attractor, eagerness, walk)
        self._tell_omitted(omitted)
        return None

    def _remember_failure(self, run: Run, walk: Walk) -> None:
        if run in self._failed:
            return
        self._failed.add(run)
        # A run that failed because the other side has too few shares in all never needs a retry.
        if walk.shares and self._opposite(run.entry).available(-run.reluctance) >= run.low:
            for counterparty in walk.shares:
                self._drawn_on_by.setdefault(counterparty, []).append(run)

    def _tell_omitted(self, omitted: list[str]) -> None:
        if omitted:
            names = () if self._has_traded else tuple(name for name, _same in groupby(omitted))
            self._events.append(events.FailuresOmitted(len(omitted), names))

    def _improved(self, match: _Match) -> _Match:
        """Look one tick better for the attractor, again and again, until nothing fills."""
        attractor = match.attractor
        while walk := self._largest_fill(attractor, match.eagerness - 1, match.walk.found):
            # The next ticks give the same walk until a counterparty in it drops out or the
            # attractor accepts more sizes, so jump straight to that price.
            eagerness = max(
                [reluctance for _lots, reluctance in walk.shares.values()]
                + [1 - r.reluctance for r in attractor.runs if 1 - r.reluctance < match.eagerness]
            )
            ticks, match = match.eagerness - eagerness, _Match(attractor, eagerness, walk)
            self._tell_improvement(ticks, match)
        better, lots = match.eagerness - 1, match.walk.found
        missed = _Match(attractor, better, self._opposite(attractor).walk(better, lots))
        self._events.append(
            events.NoBetterPrice(
                attractor.id, self._ticks.price(better), lots * LOT, self._shortfall(missed, lots)
            )
        )
        return match

    def _largest_fill(self, attractor: Entry, eagerness: int, at_least: int) -> Walk | None:
        ceiling = attractor.runs[0].high
        for run in attractor.runs:
            if min(run.high, ceiling) < at_least:
                break
            if -run.reluctance >= eagerness and run.low <= ceiling:
                walk = self._opposite(attractor).walk(eagerness, min(run.high, ceiling))
                if walk.found >= max(run.low, at_least):
                    return walk
                ceiling = walk.found
        return None

    def _tell_improvement(self, ticks: int, match: _Match) -> None:
        stack = self._stack(match.walk)
        before = self._events[-1]
        if isinstance(before, events.PriceImproved) and before.stack == stack:
            ticks += before.ticks
            self._events.pop()
        price = self._ticks.price(match.eagerness)
        self._events.append(
            events.PriceImproved(match.attractor.id, price, ticks, match.walk.found * LOT, stack)
        )

    def _trade(self, match: _Match) -> None:
        attractor, eagerness, walk = match
        price = self._ticks.price(eagerness)
        for counterparty, (lots, _reluctance) in walk.shares.items():
            buy, sell = (attractor.id, counterparty.id)[:: attractor.sign]
            self._events.append(
                events.Aggregated(buy, sell, price, lots * LOT, attractor.id, walk.found * LOT)
            )
            self._queues[counterparty.side].trade(counterparty, lots)
            self._failed.difference_update(self._drawn_on_by.pop(counterparty, ()))
        self._queues[attractor.side].trade(attractor, walk.found)
        self._failed.difference_update(self._drawn_on_by.pop(attractor, ()))
        self._has_traded = True
        parties = {attractor, *walk.shares}
        self._events += trade_throughs(self._entries, parties, abs(eagerness), self._ticks)
        self._events += self._split_gain(match)

    def _split_gain(self, match: _Match) -> Iterator[events.SplitWouldGain]:
        shares_at: Counter[int] = Counter()
        for lots, reluctance in match.walk.shares.values():
            shares_at[reluctance] += lots * LOT
        if gain := sum((match.eagerness - limit) * shares for limit, shares in shares_at.items()):
            parts = tuple((self._ticks.price(at), shares_at[at]) for at in sorted(shares_at))
            yield events.SplitWouldGain(match.attractor.id, self._ticks.price(gain), parts)

    def _opposite(self, attractor: Entry) -> Queue:
        return self._queues[attractor.side.opposite]

    def _shortfall(self, missed: _Match, lots: int) -> Shortfall:
        available = self._opposite(missed.attractor).available(missed.eagerness)
        if not available:
            cause = FailureCause.NO_COUNTERPARTY
        elif available < lots:
            cause = FailureCause.TOO_FEW_SHARES
        else:
            cause = FailureCause.SIZES_DO_NOT_FIT
        stack = self._stack(missed.walk, MAX_LISTED)
        return Shortfall(cause, available * LOT, missed.walk.found * LOT, stack)

    def _stack(self, walk: Walk, most: int | None = None) -> tuple[Share, ...]:
        return tuple(
            Share(entry.id, lots * LOT, self._ticks.price(reluctance))
            for entry, (lots, reluctance) in islice(walk.shares.items(), most)
        )

    def _ranked(self) -> events.QueuesRanked:
        buys, sells = (self._queues[side].runs for side in Side)
        return events.QueuesRanked(
            tuple(map(self._row, buys[:MAX_LISTED])),
            tuple(map(self._row, sells[:MAX_LISTED])),
            max(len(buys) - MAX_LISTED, 0),
            max(len(sells) - MAX_LISTED, 0),
        )

    def _row(self, run: Run) -> QueueRow:
        return QueueRow(
            run.entry.id,
            self._ticks.price(run.reluctance),
            run.low * LOT,
            run.high * LOT,
            not run.conditional,
            run.entry.profile.class_,
        )
