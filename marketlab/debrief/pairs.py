"""Pairs of students who may have passed each other points. It is a reason to ask, never proof."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain, islice
from math import comb
from statistics import median
from typing import Final, NamedTuple

from engines.simulation.ledger import Ledger, LedgerTrade
from engines.simulation.records import PlayedRound
from engines.simulation.round import is_robot

MAX_FALSE_ALARMS: Final = 0.02
"""The chance that a class which met at random has a pair listed for meeting often."""
MIN_MEETINGS: Final = 3
MIN_TIMES_EXPECTED: Final = 1.5
SURELY_FREQUENT: Final = 200
"""So many meetings, at `MIN_TIMES_EXPECTED`, are far past chance in any class."""
NEIGHBOURS: Final = 3
"""How many trades on each side of one give the market's price at that moment."""
MAX_SEARCHED: Final = 50
FAR_TIMES_USUAL: Final = 3
FAR_SHARE_OF_VALUE: Final = Decimal("0.04")
"""Most trades of an auction are at one price, so the usual distance alone may be near zero."""

Parties = tuple[str, str]
"""In alphabetical order."""


class Pair(NamedTuple):
    gainer: str
    loser: str
    meetings: int
    """The moments at which they traded with each other."""
    expected: float
    """How many there would be if each met the other side in proportion to its trading."""
    is_frequent: bool
    shares: int
    moved: Decimal
    """What their prices gave the gainer, against the market's price."""
    far_price: Decimal | None
    """Their price that was furthest from the market's, if it was far."""
    market_price: Decimal | None


class _Draw(NamedTuple):
    """A group's meetings in a round, and how many had one student buying and another selling."""

    meetings: int
    buys: int
    sells: int


@dataclass
class _Dealings:
    meetings: int = 0
    shares: int = 0
    first_gained: Decimal = Decimal(0)
    far: tuple[Decimal, Decimal, Decimal] | None = None
    """The distance, their price and the market's."""


def unusual_pairs(rounds: Sequence[PlayedRound]) -> list[Pair]:
    """Over a class's rounds, with the largest sum moved first."""
    dealings: defaultdict[Parties, _Dealings] = defaultdict(_Dealings)
    tallies = []
    for ledger in (played.ledger for played in rounds):
        trades = [each for each in ledger.trades if each.buyer != each.seller and not each.stood_in]
        tallies.append(tally := _Meetings(ledger, trades))
        for (buyer, seller), count in tally.counts.items():
            if _are_students(ledger, (buyer, seller)):
                dealings[_in_order(buyer, seller)].meetings += count
        _note_prices(ledger, trades, dealings)
    expected = {parties: _expected(_draws(tallies, parties)) for parties in dealings}
    # Rounds with the same draws bring the same two together again, with no help from them.
    repeats = Counter(played.plan.draw for played in rounds if played.plan.draw is not None)
    frequent = _frequent(dealings, tallies, max([MIN_MEETINGS - 1, *repeats.values()]) + 1)
    found = []
    for parties, dealt in dealings.items():
        if parties in frequent or dealt.far:
            gainer, loser = parties if dealt.first_gained >= 0 else parties[::-1]
            price, market_price = dealt.far[1:] if dealt.far else (None, None)
            how_often = dealt.meetings, expected[parties], parties in frequent
            how_much = dealt.shares, abs(dealt.first_gained)
            found.append(Pair(gainer, loser, *how_often, *how_much, price, market_price))
    return sorted(found, key=lambda pair: (-pair.moved, pair.gainer, pair.loser))


class _Meetings:
    """Who met whom in one round. Outside parties are left out: no student can take their place."""

    def __init__(self, ledger: Ledger, trades: Sequence[LedgerTrade]) -> None:
        self._group_of = ledger.group_of
        self.counts: Counter[tuple[str, str]] = Counter()
        """By buyer and seller."""
        self._in_group: Counter[int] = Counter()
        self._buys: Counter[str] = Counter()
        self._sells: Counter[str] = Counter()
        # One order that fills several of another's is one meeting.
        for _ms, buyer, seller in dict.fromkeys((t.time_ms, t.buyer, t.seller) for t in trades):
            if buyer in self._group_of and seller in self._group_of:
                self._add(buyer, seller, 1)

    def draws(self, parties: Parties) -> Iterator[_Draw]:
        for buyer, seller in (parties, parties[::-1]):
            buys, sells = self._buys[buyer], self._sells[seller]
            if buys and sells and (group := self._group_of[buyer]) == self._group_of[seller]:
                yield _Draw(self._in_group[group], buys, sells)

    def leave_out(self, parties: Parties) -> None:
        for buyer, seller in (parties, parties[::-1]):
            if count := self.counts[buyer, seller]:
                self._add(buyer, seller, -count)

    def _add(self, buyer: str, seller: str, count: int) -> None:
        self.counts[buyer, seller] += count
        self._in_group[self._group_of[buyer]] += count
        self._buys[buyer] += count
        self._sells[seller] += count


def _frequent(
    dealings: Mapping[Parties, _Dealings], tallies: Sequence[_Meetings], at_least: int
) -> set[Parties]:
    """Each pair found is left out of the tallies, since those whom it shunned had little choice."""
    found = set()
    for parties in sorted(dealings, key=lambda parties: -dealings[parties].meetings):
        count, draws = dealings[parties].meetings, _draws(tallies, parties)
        if count >= max(at_least, MIN_TIMES_EXPECTED * _expected(draws)) and (
            count >= SURELY_FREQUENT
            or _chance_of_at_least(count, draws) * len(dealings) < MAX_FALSE_ALARMS
        ):
            found.add(parties)
            for tally in tallies:
                tally.leave_out(parties)
    return found


def _draws(tallies: Sequence[_Meetings], parties: Parties) -> list[_Draw]:
    return [draw for tally in tallies for draw in tally.draws(parties)]


def _expected(draws: Sequence[_Draw]) -> float:
    return sum(draw.buys * draw.sells / draw.meetings for draw in draws)


def _note_prices(
    ledger: Ledger, trades: Sequence[LedgerTrade], dealings: defaultdict[Parties, _Dealings]
) -> None:
    priced = list(_with_market_prices(trades))
    furthest: defaultdict[Parties, Decimal] = defaultdict(Decimal)
    for trade, market_price in priced:
        parties = _parties(trade)
        furthest[parties] = max(furthest[parties], abs(trade.price - market_price))
    # Each pair counts once, so that two who trade a lot cannot make their own prices usual.
    # An auction's many trades all have the market's price, which says nothing of the usual scatter.
    distances = sorted(filter(None, furthest.values()))
    usual = distances[(len(distances) - 1) * 9 // 10] if len(distances) > 1 else 0
    for trade, market_price in priced:
        if _are_students(ledger, parties := _parties(trade)):
            dealt, distance = dealings[parties], abs(trade.price - market_price)
            buyers_gain = (market_price - trade.price) * trade.quantity
            dealt.first_gained += buyers_gain if trade.buyer == parties[0] else -buyers_gain
            dealt.shares += trade.quantity
            if distance > max(FAR_TIMES_USUAL * usual, FAR_SHARE_OF_VALUE * trade.value):
                far = distance, trade.price, market_price
                dealt.far = max(dealt.far or far, far)


def _with_market_prices(trades: Sequence[LedgerTrade]) -> Iterator[tuple[LedgerTrade, Decimal]]:
    """The market's price is the middle of others' nearby trades, or the true value if that is
    nearer. So neither following the crowd nor knowing better looks like a gift."""
    by_group = defaultdict(list)
    for trade in trades:
        by_group[trade.group].append(trade)
    for tape in by_group.values():
        parties = [_parties(trade) for trade in tape]
        for at, trade in enumerate(tape):
            before = range(at - 1, max(at - MAX_SEARCHED, -1), -1)
            after = range(at + 1, min(at + MAX_SEARCHED, len(tape)))
            nearby = [
                tape[other].price
                for other in chain.from_iterable(
                    islice((each for each in side if parties[each] != parties[at]), NEIGHBOURS)
                    for side in (before, after)
                )
            ]
            middle = median(nearby) if nearby else trade.value
            is_nearer = abs(trade.price - middle) < abs(trade.price - trade.value)
            yield trade, middle if is_nearer else trade.value


def _chance_of_at_least(count: int, draws: Sequence[_Draw]) -> float:
    """Of that many meetings in all, if each round's sellers were dealt to its buyers at random."""
    below = [1.0] + [0.0] * (count - 1)
    for meetings, buys, sells in draws:
        ways = comb(meetings, buys)
        odds = [
            comb(sells, met) * comb(meetings - sells, buys - met) / ways
            for met in range(min(buys + 1, count))
        ]
        below = [
            sum(chance * below[total - met] for met, chance in enumerate(odds[: total + 1]))
            for total in range(count)
        ]
    return 1 - sum(below)


def _are_students(ledger: Ledger, parties: Parties) -> bool:
    return all(party in ledger.briefs and not is_robot(party) for party in parties)


def _parties(trade: LedgerTrade) -> Parties:
    return _in_order(trade.buyer, trade.seller)


def _in_order(one: str, other: str) -> Parties:
    return (one, other) if one < other else (other, one)
