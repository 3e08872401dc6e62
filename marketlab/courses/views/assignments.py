from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from engines.errors import InputError
from marketlab import workers
from marketlab.courses import attendance, erasure, grades, questions
from marketlab.courses.forms import ASSIGN_FORMS, DueAndPointsForm
from marketlab.courses.grades import State
from marketlab.courses.models import Assignment, Course, Kind
from marketlab.courses.views.access import for_its_owner, page_with_forms, posted
from marketlab.lessons.waiting import in_worker
from marketlab.rooms.models import Seat
from marketlab.rooms.seating import Declined
from marketlab.web.errors import explain


@for_its_owner
@page_with_forms
def assign(request: HttpRequest, course: Course, kind: str) -> HttpResponse:
    if kind not in Kind.values:
        raise Http404
    form = ASSIGN_FORMS[Kind(kind)](course, request.POST or None)
    if form.is_valid() and form.save():
        return redirect(course)
    return render(request, "courses/assign.html", {"course": course, "kind": kind, "form": form})


@for_its_owner
@page_with_forms
def assignment(request: HttpRequest, course: Course, pk: int) -> HttpResponse:
    found = get_object_or_404(course.assignments, pk=pk)
    if "remove" in request.POST:
        erasure.remove_assignment(found)
        return redirect(course)
    form = DueAndPointsForm(posted(request, "save"), instance=course.assignments.get(pk=pk))
    if form.is_valid():
        form.save()
        return redirect(f"{request.path}?saved")
    lines = grades.lines_of(course, course.members_by_name(), [found])
    behind = [line.member for line in lines if line.marks[0].state in (State.OPEN, State.MISSING)]
    context = {
        "course": course,
        "assignment": found,
        "form": form,
        "students": len(lines),
        "finished": sum(line.marks[0].state in (State.DONE, State.LATE) for line in lines),
        "mean": grades.mean_of(line.marks[0] for line in lines),
        "behind": behind,
        "has_unknown_marks": any(line.marks[0].state == State.UNKNOWN for line in lines),
        "questions": _worded_questions(found),
        "meetings": found.meetings.select_related("room").order_by("pk"),
        "guests": Seat.objects.filter(room__meeting__assignment=found, attendance=None)
        .exclude(visitor="")
        .select_related("room"),
    }
    return render(request, "courses/assignment.html", context)


@for_its_owner
@require_POST
def open_room(request: HttpRequest, course: Course, pk: int) -> HttpResponse:
    found = get_object_or_404(course.assignments, pk=pk, kind=Kind.LIVE)
    try:
        room = attendance.open_meeting(found, is_another="another" in request.POST)
        return redirect("console", room.code)
    except (Declined, InputError) as error:
        why = explain(error) if isinstance(error, InputError) else str(error)
        return render(request, "declined.html", {"why": why}, status=409)


def _worded_questions(found: Assignment) -> list[tuple[questions.Question, str]]:
    if found.why_unavailable:
        return []
    asked = questions.most_missed_first(questions.questions_of(found))
    try:
        wordings = in_worker(questions.wordings, found.lesson_file) if found.lesson_file else {}
    except workers.WorkRefused:  # the titles are enough to go on with
        wordings = {}
    return [(each, wordings.get(each.key, "")) for each in asked]
