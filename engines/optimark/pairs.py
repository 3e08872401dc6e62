"""Finds the best pair in negotiation without working out every pair after every trade.

Each profile is sketched on a small shared grid, with its highest weight in each cell. Multiplying
two sketches bounds the pair's score from above, and only the leader is worked out exactly. Scores
never rise, so a bound stays true. The grid's lines are the sellers' prices and the sizes at which
a priority rises; while those fit, as they do for drawn profiles, the bounds are already exact.
"""

from collections.abc import Sequence
from typing import Final

import numpy as np
from numpy.typing import NDArray

from engines.messages import Side
from engines.optimark.entry import Entry
from engines.optimark.pair_trade import WEIGHTS, PairTrade, best_trade
from engines.optimark.surface import NOWHERE, Integers, Surface

_MOST_LINES: Final = 64
_WEIGHT_OF_LEVELS_MET: Final = np.insert(WEIGHTS, 0, 0)
_TIME_BITS: Final = 16
_CLASS_BITS: Final = 2
_PRECEDENCE_BITS: Final = 2 * (_CLASS_BITS + _TIME_BITS)


class Pairs:
    """Ranks every pair of a buyer and a seller.

    The entries must be in order of entry, all able to trade, with at least one on each side.
    """

    def __init__(self, entries: Sequence[Entry]) -> None:
        self._buyers = [entry for entry in entries if entry.side is Side.BUY]
        self._sellers = [entry for entry in entries if entry.side is Side.SELL]
        self._index = {
            entry: i for side in (self._buyers, self._sellers) for i, entry in enumerate(side)
        }
        self._sizes = _lines([_rises(entry.surface) for entry in entries])
        prices = _lines([-e.surface.reach[e.surface.reach > NOWHERE] for e in self._sellers])
        # A cell holds each side's priority at its own best price there.
        self._eagerness = {Side.BUY: prices, Side.SELL: np.append(1 - prices[1:], NOWHERE + 1)}
        self._buy_sketches = np.array([self._sketch(entry) for entry in self._buyers])
        self._sell_sketches = np.array([self._sketch(entry) for entry in self._sellers])
        self._precedence = self._rank_classes_and_times(entries)
        self._bounds = np.array(
            [
                _bounds(sketch, self._sell_sketches, precedence)
                for sketch, precedence in zip(self._buy_sketches, self._precedence, strict=True)
            ]
        )
        self._bounds[np.ix_(*([e.is_quote for e in s] for s in (self._buyers, self._sellers)))] = 0
        self._row_bounds = self._bounds.max(axis=1)

    def best(self) -> PairTrade | None:
        """Works out the pair with the highest bound, until one's exact score meets its bound."""
        while True:
            row = int(self._row_bounds.argmax())
            column = int(self._bounds[row].argmax())
            bound = self._bounds[row, column]
            if bound < self._row_bounds[row]:
                self._row_bounds[row] = bound
                continue
            score_bound = bound >> _PRECEDENCE_BITS
            if not score_bound:
                return None
            trade = best_trade(self._buyers[row], self._sellers[column])
            score = trade.score if trade else 0
            if score == score_bound:
                return trade
            self._bounds[row, column] = score << _PRECEDENCE_BITS | self._precedence[row, column]

    def runner_up(self, winner: PairTrade) -> PairTrade | None:
        row, column = self._index[winner.buyer], self._index[winner.seller]
        bound = self._bounds[row, column]
        self._bounds[row, column] = 0
        second = self.best()
        self._bounds[row, column] = self._row_bounds[row] = bound
        return second

    def execute(self, trade: PairTrade) -> None:
        trade.buyer.trade(trade.lots)
        trade.seller.trade(trade.lots)
        row, column = self._index[trade.buyer], self._index[trade.seller]
        buy = self._buy_sketches[row] = self._sketch(trade.buyer)
        sell = self._sell_sketches[column] = self._sketch(trade.seller)
        for line, sketch, others in (
            (np.s_[row, :], buy, self._sell_sketches),
            (np.s_[:, column], sell, self._buy_sketches),
        ):
            fresh = _bounds(sketch, others, self._precedence[line])
            self._bounds[line] = np.minimum(self._bounds[line], fresh)
        self._row_bounds = self._bounds.max(axis=1)

    def _sketch(self, entry: Entry) -> NDArray[np.uint16]:
        sizes = np.union1d(self._sizes, entry.surface.starts)
        reach = np.maximum.reduceat(
            entry.surface.reach_at(sizes), sizes.searchsorted(self._sizes), axis=1
        )
        met = reach[:, None, :] >= self._eagerness[entry.side][None, :, None]
        sketch: NDArray[np.uint16] = _WEIGHT_OF_LEVELS_MET.take(met.sum(axis=0, dtype=np.uint8))
        return sketch.ravel()

    def _rank_classes_and_times(self, entries: Sequence[Entry]) -> Integers:
        """The keys that no trade changes, packed into one number per pair. Highest wins."""
        place = {entry: i for i, entry in enumerate(entries)}
        buys = np.array([(e.class_rank, place[e]) for e in self._buyers]).T[:, :, None]
        sells = np.array([(e.class_rank, place[e]) for e in self._sellers]).T[:, None, :]
        better_class, earlier = np.minimum(buys, sells)
        other_class, later = np.maximum(buys, sells)
        classes = better_class << _CLASS_BITS | other_class
        packed: Integers = (classes << _TIME_BITS | earlier) << _TIME_BITS | later
        return packed ^ ((1 << _PRECEDENCE_BITS) - 1)


def _bounds(
    sketch: NDArray[np.uint16], others: NDArray[np.uint16], precedence: Integers
) -> Integers:
    if not sketch.any():
        return np.zeros_like(precedence)
    scores: Integers = (others * sketch).max(axis=1).astype(np.int64)
    return scores << _PRECEDENCE_BITS | precedence


def _rises(surface: Surface) -> Integers:
    rising = (np.diff(surface.reach, axis=1, prepend=NOWHERE) > 0).any(axis=0)
    sizes: Integers = surface.starts[rising]
    return sizes


def _lines(values: Sequence[Integers]) -> Integers:
    """The distinct values in order, thinned evenly if there are too many. The lowest stays."""
    distinct = np.unique(np.concatenate(values))
    return distinct[:: -(-len(distinct) // _MOST_LINES)]
