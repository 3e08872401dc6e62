"""The best coordinate on which one buyer and one seller agree."""

from typing import Final, NamedTuple

import numpy as np

from engines.optimark.entry import Entry
from engines.optimark.events import Key
from engines.optimark.limits import FULL_PRIORITY
from engines.optimark.surface import STANDING

TENTHS: Final[tuple[int, ...]] = (*range(1, FULL_PRIORITY + 1), FULL_PRIORITY)
"""The priority of each level."""

WEIGHTS: Final = np.array(
    [21 * tenths + (level == STANDING) for level, tenths in enumerate(TENTHS)], dtype=np.uint16
)
"""Two levels' weights multiply to a *score* that ranks by mutual priority and then by standing:
standing adds at most 421 to a product, and a hundredth of mutual priority adds 441."""

_SCORES: Final = np.outer(WEIGHTS, WEIGHTS)


class PairTrade(NamedTuple):
    """The trade that a pair would make. A level is a step of priority, as in `surface`."""

    buyer: Entry
    seller: Entry
    score: int
    buyer_level: int
    seller_level: int
    lots: int
    price_ticks: int
    tie_breaks: tuple[Key, ...]

    @property
    def mutual_hundredths(self) -> int:
        return TENTHS[self.buyer_level] * TENTHS[self.seller_level]


def best_trade(buyer: Entry, seller: Entry) -> PairTrade | None:
    starts = np.union1d(buyer.surface.starts, seller.surface.starts)
    bids, offers = buyer.surface.reach_at(starts), -seller.surface.reach_at(starts)
    agree = bids[:, None, :] >= offers[None, :, :]
    scores = _SCORES * agree.any(axis=2)
    score = int(scores.max())
    if not score:
        return None
    best = scores == score
    spans = np.flatnonzero(agree[best].any(axis=0))
    span = spans[-1]
    lots = int(starts[span + 1]) - 1
    # Different pairs of levels can give the best score, each over its own range of prices.
    prices = [
        (int(price), buyer_level, seller_level)
        for buyer_level, seller_level in np.argwhere(best & agree[:, :, span]).tolist()
        for price in (offers[seller_level, span], bids[buyer_level, span])
    ]
    lowest, highest = min(prices), max(prices)
    price, buyer_level, seller_level = lowest if buyer.time < seller.time else highest
    tied = {Key.SIZE: starts[spans[0]] < lots, Key.PRICE: lowest[0] < highest[0]}
    tie_breaks = tuple(key for key, is_tied in tied.items() if is_tied)
    return PairTrade(buyer, seller, score, buyer_level, seller_level, lots, price, tie_breaks)
