"""Dealing trading units in turn to participants who have no time priority among themselves."""

from collections import Counter, deque
from collections.abc import Iterator, Mapping
from typing import Final

SINGLE_ROUNDS: Final = 5
_LATER_DIVISORS: Final = (3, 2, 1)  # a third of what is left, then half, then the rest


class Rota:
    """Remembers whose turn it is from one deal to the next. All amounts are trading units.

    `totals` lists the participants by their earliest order, which breaks ties of size. A `graded`
    rota follows the rules of 2009, where portions grow after five rounds of single units.
    """

    def __init__(self, totals: Mapping[str, int], *, graded: bool) -> None:
        self.wanted = dict(totals)
        self._graded = graded
        self._queue = deque(sorted(totals, key=totals.__getitem__, reverse=True))
        self._turns_taken: Counter[str] = Counter()
        self._owed = 0  # what the participant at the front has still to get in this turn

    def deal(self, units: int) -> dict[str, int]:
        """Who gets how many of `units`, which are no more than is wanted in all."""
        dealt: dict[str, int] = {}
        if not self._graded and units >= len(self._queue):
            dealt = self._deal_whole_rounds(units)
            units -= sum(dealt.values())
        while units:
            name = self._queue[0]
            if not self.wanted[name]:
                self._queue.popleft()
                self._owed = 0
                continue
            portion = min(self._owed or self._portion(name), self.wanted[name])
            given = min(portion, units)
            dealt[name] = dealt.get(name, 0) + given
            self.wanted[name] -= given
            units -= given
            self._owed = portion - given
            if not self._owed:
                self._turns_taken[name] += 1
                self._queue.rotate(-1)
        return dealt

    def deal_pro_rata(self, units: int) -> Iterator[dict[str, int]]:
        """The stop allocation of 2009, round by round: single units, then shares in proportion
        rounded down, then what is over in turn. For a rota that is not graded."""
        for _round in range(SINGLE_ROUNDS):
            singles = min(units, sum(map(bool, self.wanted.values())))
            yield self.deal(singles)
            units -= singles
        if units:
            total = sum(self.wanted.values())
            shares = self._give({name: self.wanted[name] * units // total for name in self._queue})
            yield shares
            yield self.deal(units - sum(shares.values()))

    def _portion(self, name: str) -> int:
        later_turn = self._turns_taken[name] - SINGLE_ROUNDS
        if not self._graded or later_turn < 0:
            return 1
        return -(-self.wanted[name] // _LATER_DIVISORS[later_turn])

    def _deal_whole_rounds(self, units: int) -> dict[str, int]:
        """As many full rounds as `units` allow, by arithmetic. They leave the turn where it is."""
        self._queue = deque(name for name in self._queue if self.wanted[name])
        rounds, waiting = 0, len(self._queue)
        for wanted in sorted(self.wanted[name] for name in self._queue):
            more = min(wanted - rounds, units // waiting)
            rounds += more
            units -= more * waiting
            if rounds < wanted:
                break
            waiting -= 1
        return self._give({name: min(self.wanted[name], rounds) for name in self._queue})

    def _give(self, shares: dict[str, int]) -> dict[str, int]:
        for name, share in shares.items():
            self.wanted[name] -= share
        return {name: share for name, share in shares.items() if share}
