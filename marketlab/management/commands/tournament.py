import json
from collections.abc import Iterator
from statistics import mean
from typing import Any, Final

from django.core.management.base import BaseCommand, CommandError, CommandParser

from engines.simulation.activity import Level
from engines.simulation.tournament import Report, Tournament
from marketlab.kit.registry import live_market
from marketlab.management.activity_arguments import (
    BAD_INPUT,
    activity_named,
    add_activity_arguments,
    check_students,
)

MAX_SEEDS: Final = 1_000
_COLUMNS: Final = (
    ("Mixed: rank", "{:.2f}"),
    ("score", "{:,.1f}"),
    ("Outnumbered: score", "{:,.1f}"),
    ("Alone: rank", "{:.2f}"),
    ("first in", "{:.0%}"),
)


class Command(BaseCommand):
    help = (
        "Pit an activity's thoughtful strategy against mindless ones, and report any target missed."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        add_activity_arguments(parser)
        parser.add_argument("--seeds", type=int, default=50, help="default 50")
        parser.add_argument("--first-seed", type=int, default=1, help="default 1")
        parser.add_argument(
            "--level",
            choices=[level.value for level in Level],
            default=Level.NORMAL.value,
            help="of the robots that a student meets alone",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        check_students(options["students"])
        if not 1 <= options["seeds"] <= MAX_SEEDS:
            raise CommandError(f"--seeds goes from 1 to {MAX_SEEDS:,}.", returncode=BAD_INPUT)
        tournament = _tournament(options["name"], options["students"], Level(options["level"]))
        seeds = range(options["first_seed"], options["first_seed"] + options["seeds"])
        report = Report(tournament, [tournament.trial(seed) for seed in seeds])
        if options["json"]:
            self.stdout.write(json.dumps(_as_json(tournament, len(seeds), report)))
        else:
            self.stdout.write("\n".join(_lines(tournament, len(seeds), report)))


def _tournament(name: str, students: int, level: Level) -> Tournament:
    activity = activity_named(name)
    contest = live_market(activity.market).contest
    for role in activity.student_roles:
        if contest is None or role.name not in contest.thoughtful:
            problem = f'its game has no thoughtful strategy for the role "{role.name}"'
            raise CommandError(f"{name}: {problem}", returncode=BAD_INPUT)
    if all(plan.practice for plan in activity.rounds):
        raise CommandError(f"{name}: all its rounds are practice", returncode=BAD_INPUT)
    assert contest
    return Tournament(activity, contest, students, level)


def _as_json(tournament: Tournament, seeds: int, report: Report) -> dict[str, object]:
    return {
        "activity": tournament.activity.name,
        "students": tournament.students,
        "seeds": seeds,
        "roles": {role: [row._asdict() for row in rows] for role, rows in report.rows.items()},
        "lesson_shows": report.lesson_shares,
        "findings": {
            name: {"mean": mean(f.figure for f in found), "holds": mean(f.holds for f in found)}
            for name, found in report.findings.items()
        },
        "misses": report.misses(),
    }


def _lines(tournament: Tournament, seeds: int, report: Report) -> Iterator[str]:
    activity = tournament.activity
    yield f"{activity.title}: {tournament.students} students, {seeds} seeds"
    yield "A rank goes from 0 for last in the role to 1 for first."
    for role, rows in report.rows.items():
        title = activity.role_named(role).title
        width = max(len(title), *(len(row.strategy) for row in rows))
        yield ""
        yield "  ".join([title.ljust(width), *(heading.rjust(9) for heading, _form in _COLUMNS)])
        for strategy, *figures in rows:
            cells = (
                ("-" if figure is None else form.format(figure)).rjust(max(len(heading), 9))
                for figure, (heading, form) in zip(figures, _COLUMNS, strict=True)
            )
            yield "  ".join([strategy.ljust(width), *cells])
    yield ""
    for kind, share in report.lesson_shares.items():
        yield f"The lesson shows in {share:.0%} of {kind} classes."
    for name, found in report.findings.items():
        figure, holds = mean(f.figure for f in found), mean(f.holds for f in found)
        yield f"  {name}: {figure:,.2f} in a typical class, and holds in {holds:.0%}"
    yield ""
    yield from [f"Missed: {miss}" for miss in report.misses()] or ["Every target is met."]
