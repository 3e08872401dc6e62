"""Pits a game's thoughtful strategy against mindless ones, all at a person's speed."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from random import Random
from statistics import mean
from typing import Any, Final, NamedTuple

from engines.messages import Command
from engines.simulation.activity import Activity, Level
from engines.simulation.contest import Contest, Finding
from engines.simulation.records import PlayedRound, shared_points, standings
from engines.simulation.rehearsal import deal_roles, student
from engines.simulation.round import Round
from engines.simulation.views import Strategy

THOUGHTFUL: Final = "thoughtful"
LOOK_SECONDS: Final = 2.0
REACTION_SECONDS: Final = 0.8
MAX_COMMANDS_PER_LOOK: Final = 2
"""Enough to replace an order."""
MAX_FIRSTS_ALONE: Final = 1 / 3
MIN_LESSON_SHARE: Final = 0.9


class Result(NamedTuple):
    """One seat in one scored round."""

    role: str
    strategy: str
    score: float
    points: float
    """From 0 for last in the role to 1 for first."""
    is_first: bool


class Trial(NamedTuple):
    """All that one seed gives. Trials do not depend on each other."""

    mixed: list[Result]
    """A class with every strategy in equal numbers."""
    outnumbered: list[Result]
    """One thoughtful student in each role, and all the rest playing one mindless strategy."""
    alone: list[Result]
    findings: Sequence[Finding]
    """Of the mixed class."""
    typical_findings: Sequence[Finding]


@dataclass(frozen=True)
class Tournament:
    activity: Activity
    contest: Contest
    students: int
    level: Level = Level.NORMAL
    """Of the robots that a student meets alone."""

    def strategies(self, role: str) -> dict[str, Strategy]:
        return {THOUGHTFUL: self.contest.thoughtful[role], **self.contest.mindless_for(role)}

    def trial(self, seed: int) -> Trial:
        mixed, rounds = self._play(self._mixed(seed), seed)
        outnumbered, _rounds = self._play(self._outnumbered(seed), seed)
        alone = [
            result
            for role in self.activity.student_roles
            for name in self.strategies(role.name)
            for result in self._play({student(1): (role.name, name)}, seed, self.level)[0]
        ]
        findings = self.contest.findings(rounds)
        return Trial(mixed, outnumbered, alone, findings, self.typical_findings(seed))

    def typical_findings(self, seed: int) -> Sequence[Finding]:
        """Of a class in which half are thoughtful, and the rest play each mindless strategy."""
        seats = self._mixed(seed)
        for role, traders in self._seats_by_role(seed).items():
            seats |= dict.fromkeys(traders[seed % 2 :: 2], (role, THOUGHTFUL))
        return self.contest.findings(self._play(seats, seed)[1])

    def _seats_by_role(self, seed: int) -> dict[str, list[str]]:
        seats = defaultdict(list)
        for trader, role in deal_roles(self.activity, self.students).items():
            seats[role].append(trader)
        for role, traders in seats.items():
            Random(f"{seed}/{role}").shuffle(traders)
        return seats

    def _mixed(self, seed: int) -> dict[str, tuple[str, str]]:
        """A role with fewer seats than strategies takes them in turn from seed to seed."""
        seats = {}
        for role, traders in self._seats_by_role(seed).items():
            names = list(self.strategies(role))
            for place, trader in enumerate(traders):
                seats[trader] = role, names[(seed + place) % len(names)]
        return seats

    def _outnumbered(self, seed: int) -> dict[str, tuple[str, str]]:
        seats: dict[str, tuple[str, str]] = {}
        for role, (first, *others) in self._seats_by_role(seed).items():
            names = list(self.contest.mindless_for(role))
            seats |= dict.fromkeys(others, (role, names[seed % len(names)]))
            seats[first] = role, THOUGHTFUL
        return seats

    def _play(
        self, seats: Mapping[str, tuple[str, str]], seed: int, level: Level = Level.NORMAL
    ) -> tuple[list[Result], list[PlayedRound]]:
        """`seats` gives each student's role and strategy."""
        activity = self.activity.at_level(level)
        results, rounds = [], []
        for index, plan in enumerate(activity.rounds):
            if plan.practice:
                continue
            playing = Round(activity, index, seed)
            playing.deal({trader: seats[trader][0] for trader in sorted(seats)})
            for trader, (role, name) in seats.items():
                strategy = _by_hand(self.strategies(role)[name])
                playing.automate(trader, strategy, LOOK_SECONDS, REACTION_SECONDS)
            playing.advance(playing.length_ms)
            rounds.append(played := PlayedRound(activity, index, playing.take_entries()))
            ranked, points = standings(played.scores()), shared_points(played.scores())
            for trader, (role, name) in seats.items():
                rank, _out_of, score = ranked[trader]
                results.append(Result(role, name, float(score.total), points[trader], rank == 1))
        return results, rounds


def _by_hand(strategy: Strategy) -> Strategy:
    def limited(view: Any, chance: Random) -> Iterable[Command]:
        return islice(strategy(view, chance), MAX_COMMANDS_PER_LOOK)

    return limited


class Row(NamedTuple):
    """One strategy in one role. A figure is None where it had no seat."""

    strategy: str
    mixed_points: float | None
    mixed_score: float | None
    outnumbered_score: float | None
    alone_points: float | None
    alone_firsts: float | None
    """The share of scored rounds in which it came first, or equal first."""


class Report:
    """The figures of many trials, and the targets that they miss."""

    def __init__(self, tournament: Tournament, trials: Sequence[Trial]) -> None:
        self.rows = {
            role.name: [_row(role.name, name, trials) for name in tournament.strategies(role.name)]
            for role in tournament.activity.student_roles
        }
        self.lesson_shares = {
            "mixed": mean(_shows(trial.findings) for trial in trials),
            "typical": mean(_shows(trial.typical_findings) for trial in trials),
        }
        """By kind of class, the share of classes in which every finding held."""
        self.findings: defaultdict[str, list[Finding]] = defaultdict(list)
        """Of the typical classes, by name."""
        for trial in trials:
            for finding in trial.typical_findings:
                self.findings[finding.name].append(finding)
        self._trials = trials

    def misses(self) -> list[str]:
        found = [miss for role in self.rows for miss in self._misses_in(role)]
        for kind, share in self.lesson_shares.items():
            if share < MIN_LESSON_SHARE:
                found.append(f"the lesson shows in only {share:.0%} of {kind} classes")
        return found

    def _misses_in(self, role: str) -> Iterable[str]:
        thoughtful, *mindless = self.rows[role]
        for row in mindless:
            rival, own = row.mixed_points, thoughtful.mixed_points
            if rival is not None and own is not None and rival >= own:
                yield f'{role}: "{row.strategy}" ranks as well as thought in a mixed class'
            if (row.alone_firsts or 0) > MAX_FIRSTS_ALONE:
                yield f'{role}: "{row.strategy}" comes first alone in {row.alone_firsts:.0%}'
        others = [
            result.score
            for trial in self._trials
            for result in trial.outnumbered
            if result.role == role and result.strategy != THOUGHTFUL
        ]
        if (thoughtful.outnumbered_score or 0) <= max(_mean(others) or 0, 0):
            yield f"{role}: thought gains nothing when everyone else is mindless"


def _row(role: str, strategy: str, trials: Sequence[Trial]) -> Row:
    def own(results: Iterable[list[Result]]) -> list[Result]:
        return [r for each in results for r in each if (r.role, r.strategy) == (role, strategy)]

    mixed = own(trial.mixed for trial in trials)
    alone = own(trial.alone for trial in trials)
    return Row(
        strategy,
        _mean([result.points for result in mixed]),
        _mean([result.score for result in mixed]),
        _mean([result.score for result in own(trial.outnumbered for trial in trials)]),
        _mean([result.points for result in alone]),
        _mean([result.is_first for result in alone]),
    )


def _mean(figures: Sequence[float]) -> float | None:
    return mean(figures) if figures else None


def _shows(findings: Sequence[Finding]) -> bool:
    return bool(findings) and all(finding.holds for finding in findings)
