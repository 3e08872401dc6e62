"""Knows a member again: by their progress code, and when they join one of their courses' rooms.

A browser keeps its cookies by address, so to a laptop with a new address every student is new.
"""

from django.http import HttpRequest
from django.utils.translation import gettext as _

from marketlab.courses.models import Member
from marketlab.lessons import learners
from marketlab.rooms.limits import MAX_NICKNAME_LENGTH
from marketlab.rooms.models import Seat
from marketlab.rooms.seating import Declined
from marketlab.rooms.signals import Acquaintance
from marketlab.web import guesses
from marketlab.web.codes import tidy_code


def bring_places(request: HttpRequest, progress_code: str) -> None:
    """Like `membership.bring_place`, for a student who has no working link to their course."""
    tries = guesses.personal_codes(request)
    if refusal := tries.refusal():
        raise Declined(refusal)
    if not Member.objects.filter(learner__code=tidy_code(progress_code)).exists():
        tries.count_miss()
        raise Declined(_("Nobody in a course has that progress code. Check it and try again."))
    learners.adopt(request, progress_code)


def recognise(visitor: str, **_signal: object) -> Acquaintance | None:
    places = Member.objects.filter(learner__devices__visitor=visitor)
    if (member := places.order_by("pk").last()) is None:
        return None
    seats = Seat.objects.filter(attendance__member__in=places)
    latest = seats.order_by("pk").last()
    return Acquaintance(latest.nickname if latest else _short_name(member.name), seats)


def _short_name(name: str) -> str:
    """One word of it, as the class will see it. A roster writes "Family, Given"."""
    words = name.partition(",")[2].split() or name.split() or [""]
    return words[0][:MAX_NICKNAME_LENGTH]
