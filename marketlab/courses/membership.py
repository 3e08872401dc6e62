"""Joining a course. An existing place is claimed only with a secret code, never a name or an id."""

from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from marketlab.courses import attendance, solo_games
from marketlab.courses.limits import LINK_MISSES_AN_ADDRESS, MAX_MEMBERS
from marketlab.courses.models import Course, Member, new_claim_code
from marketlab.lessons import learners
from marketlab.lessons.models import Attempt, Learner
from marketlab.rooms.seating import Declined
from marketlab.web import guesses
from marketlab.web.codes import tidy_code
from marketlab.web.names import visible


class TwoPlaces(Declined):
    """Joining two learners would give two students one record."""


def comparable(text: str) -> str:
    return "".join(visible(text).casefold().split())


def is_taken(members: QuerySet[Member], field: str, text: str) -> bool:
    held = members.values_list(field, flat=True)
    return bool(text) and comparable(text) in map(comparable, held)


def member_of(request: HttpRequest, course: Course) -> Member | None:
    learner = learners.known_learner(request)
    return course.members.filter(learner=learner).first() if learner else None


def course_linked_by(request: HttpRequest, typed_code: str) -> Course | None:
    """The course with this code. Wrong guesses are rate-limited, except for its own members."""
    code = tidy_code(typed_code)
    course = Course.objects.filter(code=code).first()
    if course and member_of(request, course):
        return course
    tries = guesses.Guesses(request, "course", LINK_MISSES_AN_ADDRESS)
    if refusal := tries.refusal(code):
        raise Declined(refusal)
    if course:
        tries.trust(code)
    else:
        tries.count_miss()
    return course


def check_room_for(course: Course, newcomers: int) -> None:
    if course.members.count() + newcomers > MAX_MEMBERS:
        raise Declined(
            _("A course can have up to %(limit)s students.") % {"limit": f"{MAX_MEMBERS:,}"}
        )


def lock_places(course: Course) -> None:
    """Call this before changing who holds a place. It also blocks merges of learners."""
    course.lock()
    learners.lock_learners()


@transaction.atomic
def join_by_name(request: HttpRequest, course: Course, name: str, student_id: str) -> Member:
    lock_places(course)
    if found := member_of(request, course):
        return found
    if course.needs_claim_code:
        raise Declined(_("This course needs a claim code. Ask your instructor for yours."))
    check_room_for(course, 1)
    if is_taken(course.members.all(), "name", name):
        raise Declined(
            _(
                "This course already has someone of that name. If it is you, use your progress "
                "code, or ask your instructor for a claim code. If not, add an initial."
            )
        )
    # An export with one id on two rows would overwrite the real owner's grade when uploaded.
    if is_taken(course.members.all(), "student_id", student_id):
        raise Declined(
            _("This course already has someone with that ID. Check it, or leave it empty.")
        )
    member = Member(course=course, name=name, student_id=student_id)
    _seat(member, learners.learner(request))
    return member


@transaction.atomic
def claim(request: HttpRequest, course: Course, typed_code: str) -> Member:
    """Take the place that the code opens, with the course's work that was done in it."""
    lock_places(course)
    member = _place_opened_by(request, course, "claim_code", typed_code)
    if member is None:
        raise Declined(
            _(
                "No place in this course has that code. A code works once: if you have used "
                "yours, bring your place with your progress code, or ask your instructor for a "
                "new one."
            )
        )
    if (held := member_of(request, course)) and held != member:
        if held.is_on_roster:
            raise Declined(
                _("This browser already holds the place of %(name)s.") % {"name": held.name}
            )
        _replace(held, member)
    learner, earlier = learners.learner(request), member.learner
    _seat(member, learner)
    if earlier and earlier != learner:
        _copy_work(course, earlier, learner)
        let_go([earlier.pk])
    return member


def bring_place(request: HttpRequest, course: Course, progress_code: str) -> None:
    if _place_opened_by(request, course, "learner__code", progress_code) is None:
        raise Declined(_("Nobody in this course has that progress code. Check it and try again."))
    learners.adopt(request, progress_code)


def issue_code(member: Member) -> None:
    """Replace a lost code. Whoever uses the new one takes over the place and its work."""
    member.claim_code = new_claim_code()
    member.save(update_fields=["claim_code"])


@transaction.atomic
def release(member: Member) -> None:
    """Free a place that the wrong person claimed. They keep the work that they did."""
    lock_places(member.course)
    place = Member.objects.filter(pk=member.pk)
    holders = list(place.exclude(learner=None).values_list("learner", flat=True))
    member.attendances.all().delete()
    solo_games.delete(member.solo_games.all())
    place.update(learner=None, joined=None, claim_code=new_claim_code())
    let_go(holders)


def let_go(learner_ids: list[int]) -> None:
    """Let those who are no longer in any course expire, as other learners do."""
    Learner.objects.filter(pk__in=learner_ids, memberships=None).update(is_kept=False)


def follow_merge(source: Learner, target: Learner, **_signal: object) -> None:
    """Moves places when two learners are merged. Raises `TwoPlaces`, which undoes the merge."""
    if shared := source.memberships.filter(course__members__learner=target).first():
        raise TwoPlaces(
            _(
                "That code and this browser hold two different places in %(course)s, so they "
                "cannot be joined. If both are yours, ask your instructor for a claim code."
            )
            % {"course": shared.course.title}
        )
    source.memberships.update(learner=target)


def _place_opened_by(request: HttpRequest, course: Course, field: str, typed: str) -> Member | None:
    tries, code = guesses.personal_codes(request), tidy_code(typed)
    if refusal := tries.refusal():
        raise Declined(refusal)
    member = course.members.filter(**{field: code}).first() if code else None
    if member is None:
        tries.count_miss()
    return member


def _seat(member: Member, learner: Learner) -> None:
    member.learner, member.claim_code, member.joined = learner, "", timezone.now()
    member.save()
    Learner.objects.filter(pk=learner.pk).update(is_kept=True)
    attendance.match_seats(member.course, [member])


def _replace(typed_in: Member, member: Member) -> None:
    typed_in.attendances.update(member=member)
    typed_in.solo_games.update(member=member)
    already = member.allowances.values_list("assignment", flat=True)
    typed_in.allowances.exclude(assignment__in=list(already)).update(member=member)
    typed_in.delete()


def _copy_work(course: Course, source: Learner, target: Learner) -> None:
    """Copies this course's work alone, so that one instructor's code opens no other course.

    The attempts already in the place come first, so that a new device gives no second first try.
    """
    series = course.assignments.values("series")
    rivals = {_question(each): each for each in target.attempts.filter(lesson__in=series)}
    for attempt in source.attempts.filter(lesson__in=series).order_by("pk"):
        if rival := rivals.pop(_question(attempt), None):
            if rival.finished and not attempt.finished:
                Attempt.objects.filter(pk=rival.pk).update(first_try_right=False)
                continue
            rival.delete()
        target.attempts.filter(lesson=attempt.lesson, task=attempt.task).delete()
        started = attempt.started
        attempt.pk, attempt.learner = None, target
        attempt.save(force_insert=True)
        Attempt.objects.filter(pk=attempt.pk).update(started=started)


def _question(attempt: Attempt) -> tuple[str, str]:
    """Identifies a question. A set's task is "number/seed", and its number alone counts."""
    return attempt.lesson, attempt.task.partition("/")[0]
