"""What may have made a class unlike others, in any market. They are told to its instructor."""

from collections.abc import Iterator, Mapping
from typing import Final

from django.utils.translation import gettext as _

from engines.prices import MS_PER_SECOND
from engines.simulation.ledger import Ledger
from engines.simulation.messages import Extend, Finish
from engines.simulation.records import PlayedRound
from marketlab.debrief.rounds import FinishedRound
from marketlab.kit.filters import clock_seconds
from marketlab.rooms import journal
from marketlab.rooms.models import Room

FEW_STUDENTS: Final = 8
MANY: Final = 0.25
"""As a share of a round's students."""
CUT_SHORT: Final = 0.9
"""As a share of a round's planned length."""


def circumstances(room: Room, rounds: Mapping[FinishedRound, PlayedRound]) -> list[str]:
    found = []
    students = max(len(played.ledger.students) for played in rounds.values())
    if students < FEW_STUDENTS:
        few = _(
            "The class was small (students: %(count)s), so robots and single decisions "
            "weigh heavily."
        )
        found.append(few % {"count": students})
    for finished, played in rounds.items():
        if sentences := list(_of_round(room, finished, played)):
            facts = {"round": finished.title, "sentences": " ".join(sentences)}
            found.append(_("“%(round)s”: %(sentences)s") % facts)
    return found


def _of_round(room: Room, finished: FinishedRound, played: PlayedRound) -> Iterator[str]:
    ledger, planned_ms = played.ledger, played.plan.seconds * MS_PER_SECOND
    times = {"played": clock_seconds(ledger.end_ms), "planned": clock_seconds(planned_ms)}
    if ledger.end_ms < CUT_SHORT * planned_ms:
        yield _("It was cut short at %(played)s of %(planned)s.") % times
    elif ledger.end_ms > planned_ms:
        yield _("It ran for %(played)s, and was planned for %(planned)s.") % times
    yield from _absences(ledger)
    if count := _interventions(room, finished):
        yield _("You steered the market with orders or news of your own (times: %(count)s).") % {
            "count": count
        }
    if room.rounds.filter(plan_index=played.index, number__lt=finished.row.number).exists():
        yield _("It was run again with the same draws, which students may have remembered.")


def _absences(ledger: Ledger) -> Iterator[str]:
    students = ledger.students
    for some, text in (
        (students - ledger.took_part, _("%(some)s of %(all)s students made no move.")),
        (ledger.stand_ins, _("Robots stood in for %(some)s of %(all)s students.")),
    ):
        if some and len(some) >= MANY * len(students):
            yield text % {"some": len(some), "all": len(students)}


def _interventions(room: Room, finished: FinishedRound) -> int:
    sent = journal.read_instructors(room, finished.row)
    return sum(not (isinstance(each.command, Extend | Finish) or each.refusal) for each in sent)
