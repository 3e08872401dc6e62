"""A cycle's second stage: pairs, at any priority above 0."""

from collections.abc import Iterator, Sequence

from engines.messages import Event, Side
from engines.optimark.entry import Entry
from engines.optimark.events import Key, Negotiated, NegotiationStarted, RunnerUp, Stance
from engines.optimark.limits import FULL_PRIORITY, LOT
from engines.optimark.pair_trade import TENTHS, PairTrade
from engines.optimark.pairs import Pairs
from engines.optimark.surface import STANDING
from engines.optimark.ticks import Ticks, from_tenths
from engines.optimark.trade_throughs import trade_throughs
from engines.prices import from_units


def negotiate(entries: Sequence[Entry], ticks: Ticks) -> Iterator[Event]:
    yield NegotiationStarted()
    willing = [entry for entry in entries if entry.can_trade]
    if len({entry.side for entry in willing}) < len(Side):
        return
    pairs = Pairs(willing)
    while trade := pairs.best():
        buyer, seller = trade.buyer, trade.seller
        second = pairs.runner_up(trade)
        yield Negotiated(
            buyer.id,
            seller.id,
            ticks.price(trade.price_ticks),
            trade.lots * LOT,
            buyer=_stance(buyer, trade.buyer_level),
            seller=_stance(seller, trade.seller_level),
            earlier=Side.BUY if buyer.time < seller.time else Side.SELL,
            runner_up=_runner_up(trade, second) if second else None,
            tie_breaks=trade.tie_breaks,
        )
        pairs.execute(trade)
        yield from trade_throughs(willing, (buyer, seller), trade.price_ticks, ticks)


def _stance(entry: Entry, level: int) -> Stance:
    return Stance(from_tenths(TENTHS[level]), level == STANDING, entry.traded * LOT)


def _runner_up(winner: PairTrade, second: PairTrade) -> RunnerUp:
    won, lost = _keys(winner), _keys(second)
    return RunnerUp(
        second.buyer.id,
        second.seller.id,
        from_units(second.mutual_hundredths, FULL_PRIORITY**2),
        next(key for key in won if won[key] != lost[key]),
    )


def _keys(trade: PairTrade) -> dict[Key, object]:
    buyer, seller = trade.buyer, trade.seller
    return {
        Key.MUTUAL_PRIORITY: trade.mutual_hundredths,
        Key.STANDING: trade.score,
        Key.CLASS: {buyer.class_rank, seller.class_rank},
        Key.EARLIER_TIME: min(buyer.time, seller.time),
        Key.LATER_TIME: max(buyer.time, seller.time),
    }
