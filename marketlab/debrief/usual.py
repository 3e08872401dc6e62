"""What usually happens: a class's findings beside those of simulated classes of its activity."""

import dataclasses
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from statistics import median
from time import process_time
from typing import Final, NamedTuple

from django.utils.translation import gettext as _
from msgspec.structs import replace

from engines.simulation.activity import Activity
from engines.simulation.contest import Contest, Finding
from engines.simulation.tournament import Tournament
from marketlab.debrief import charts
from marketlab.debrief.digests import Recipe, digest
from marketlab.debrief.faults import from_market
from marketlab.kit.live import LiveMarket
from marketlab.kit.registry import live_market
from marketlab.kit.slides import Exhibit, Slide, Table
from marketlab.rooms.models import Room

MAX_STUDENTS: Final = 30
MIN_STUDENTS: Final = 6
"""A smaller class than this says little about a larger one."""
MAX_CLASSES: Final = 12
MIN_CLASSES: Final = 5
MAX_WORK_SECONDS: Final = 4
"""Of the processor's time. Classes are made small enough for `MIN_CLASSES` to fit in it."""
MAX_PLAY_SECONDS: Final = 1800
"""Rounds that are longer than this in all are not simulated."""


class Usual(NamedTuple):
    """The findings of some simulated classes."""

    students: int
    classes: int
    findings: dict[str, list[Finding]]


class Comparison(NamedTuple):
    """One finding of a class, as it is written, with the same finding of the simulated classes."""

    label: str
    figure: str
    usual_range: str
    usual_middle: str
    held: int
    out_of: int
    """In how many of how many simulated classes it came out as the lesson says."""
    is_far_out: bool
    """Further outside the range than the range is wide."""
    strip: charts.Strip

    @property
    def usually_holds(self) -> bool:
        return 2 * self.held > self.out_of


async def usual_for(room: Room, plans: Sequence[int], students: int) -> Usual | None:
    """For those rounds of the activity. None if they cannot be simulated. Raises `WorkRefused`."""
    if not students or sum(room.activity.rounds[at].seconds for at in plans) > MAX_PLAY_SECONDS:
        return None
    size = min(students, MAX_STUDENTS)
    recipe = Recipe("usual", partial(_make_usual, tuple(plans)))
    return await digest(room, recipe, size, "usual", Usual, " ".join(map(str, plans)))


def _make_usual(plans: Sequence[int], room: Room, students: int) -> dict[str, object]:
    activity = room.activity
    contest = live_market(activity.market).contest
    usual = contest and from_market(partial(simulate, activity, contest, plans, students), None)
    return {"usual": usual} if usual else {}


def simulate(activity: Activity, contest: Contest, plans: Sequence[int], students: int) -> Usual:
    # A tournament leaves out practice. Marking the other rounds so keeps each round's index.
    rounds = [replace(plan, practice=at not in plans) for at, plan in enumerate(activity.rounds)]
    tournament = Tournament(replace(activity, rounds=tuple(rounds)), contest, students)
    if students > MIN_STUDENTS:
        students = min(students, _affordable_size(tournament))
        tournament = dataclasses.replace(tournament, students=students)
    findings = defaultdict(list)
    began, classes = process_time(), 0
    while classes < (MAX_CLASSES if process_time() - began < MAX_WORK_SECONDS else MIN_CLASSES):
        classes += 1
        for finding in tournament.typical_findings(seed=classes):
            findings[finding.name].append(finding)
    return Usual(students, classes, dict(findings))


def _affordable_size(tournament: Tournament) -> int:
    """From the time that the smallest class takes, since games and computers differ widely."""
    began = process_time()
    dataclasses.replace(tournament, students=MIN_STUDENTS).typical_findings(seed=0)
    seconds = max(process_time() - began, 0.001)
    return max(int(MIN_STUDENTS * MAX_WORK_SECONDS / MIN_CLASSES / seconds), MIN_STUDENTS)


def compare(findings: Sequence[Finding], usual: Usual, live: LiveMarket) -> dict[str, Comparison]:
    """By name, for the findings that simulated classes gave too."""
    found = {}
    for name, figure, _holds in findings:
        if not (others := usual.findings.get(name)):
            continue
        label, write, _why_not = live.finding_words[name]
        figures = [other.figure for other in others]
        low, high = min(figures), max(figures)
        ends = {"low": write(low), "high": write(high)}
        is_one_figure = ends["low"] == ends["high"]
        held = sum(other.holds for other in others)
        found[name] = Comparison(
            str(label),
            write(figure),
            ends["low"] if is_one_figure else _("%(low)s to %(high)s") % ends,
            write(median(figures)),
            held,
            len(others),
            write(figure) not in ends.values() and not 2 * low - high <= figure <= 2 * high - low,
            charts.Strip(str(label), figure, write(figure), figures),
        )
    return found


def slide(comparisons: Sequence[Comparison], usual: Usual) -> Slide:
    headings = [_("Measure"), _("This time"), _("Usually"), _("Usual range")]
    rows = [(each.label, each.figure, each.usual_middle, each.usual_range) for each in comparisons]
    first = comparisons[0]
    finding = _("%(measure)s: %(figure)s this time, and usually %(usual)s.") % {
        "measure": first.label,
        "figure": first.figure,
        "usual": first.usual_middle,
    }
    if usual.students == 1:
        method = _("Beside %(classes)s simulated games of the same rounds, half played with care")
    else:
        method = _(
            "Beside %(classes)s simulated classes of %(students)s on the same rounds, "
            "in which half the students play with care"
        )
    question = _("Was this result luck, or would it happen again?")
    chart = charts.strips([each.strip for each in comparisons], _("This time"), _("Simulated"))
    exhibit = Exhibit(
        method % {"classes": usual.classes, "students": usual.students},
        Table(headings, rows),
        chart,
    )
    return Slide(_("What usually happens"), question, finding, [exhibit])
