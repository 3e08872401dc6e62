"""A lesson, one step a page."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from engines.errors import InputError, Unavailable
from marketlab.lessons import flow, learners, pages, progress
from marketlab.lessons.catalog import LessonFile, chapters, shipped
from marketlab.lessons.lesson import FINISH, require_markets
from marketlab.lessons.models import Attempt, OwnLesson
from marketlab.lessons.progress import Progress
from marketlab.lessons.waiting import explaining_refusal, in_worker


def lesson_or_404(slug: str) -> LessonFile:
    """Raises `Unavailable` for an uploaded lesson that needs a missing plug-in."""
    if slug in shipped():
        return shipped()[slug]
    file = LessonFile(slug, bytes(get_object_or_404(OwnLesson, slug=slug).data), is_shipped=False)
    try:
        require_markets(file.lesson.markets)
    except InputError as error:
        # The file passed its check when it was saved, so it is this installation that has changed.
        raise Unavailable(error.template, error.place, **error.facts) from error
    return file


@require_safe
@never_cache
@explaining_refusal
def resume(request: HttpRequest, slug: str) -> HttpResponse:
    """Opens just after the last task that was done."""
    file = lesson_or_404(slug)
    made = _progress(request, file)
    done = [
        at + 1
        for at, step in enumerate(file.lesson.steps[: _furthest_page(file, made) + 1])
        if step.id in made.attempts and made.attempts[step.id].is_revealed
    ]
    index = max(done, default=0)
    if index:
        return redirect("lesson-step", slug, _page_ids(file)[index])
    return _step_page(request, file, 0, made)


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
@explaining_refusal
def step(request: HttpRequest, slug: str, step_id: str) -> HttpResponse:
    file = lesson_or_404(slug)
    ids, made = _page_ids(file), _progress(request, file)
    if step_id not in ids:
        raise Http404
    index = ids.index(step_id)
    # Later pages tell the answers to earlier tasks. Only an instructor may skip ahead.
    is_ahead = index > _furthest_page(file, made) and not request.user.is_authenticated
    proof = request.POST.get("_reached") or request.GET.get("reached", "")
    if is_ahead and not constant_time_compare(proof, _proof_of_reaching(slug, step_id)):
        return redirect("lesson-step", slug, ids[_furthest_page(file, made)])
    if step_id == FINISH:
        return _finish(request, file, made)
    if request.method == "POST" and file.lesson.steps[index].task:
        exercise = pages.TaskExercise(file, index)
        if rejection := flow.respond(request, exercise, _attempt(file, index, made)):
            return _step_page(request, file, index, made, rejection)
        return redirect(request.path + (f"?reached={proof}" if is_ahead else ""))
    return _step_page(request, file, index, made)


def _proof_of_reaching(slug: str, step_id: str) -> str:
    """A step's form carries this, so that it can be answered after the cookies are cleared."""
    return salted_hmac("lesson step", f"{slug}/{step_id}", algorithm="sha256").hexdigest()[:20]


def _page_ids(file: LessonFile) -> list[str]:
    return [*(step.id for step in file.lesson.steps), FINISH]


def _progress(request: HttpRequest, file: LessonFile) -> Progress:
    return progress.progress_of(learners.known_learner(request), file.slug, file.lesson.task_ids)


def _furthest_page(file: LessonFile, made: Progress) -> int:
    """The index of the first task that has never been finished, or of the last page."""
    steps = file.lesson.steps
    unfinished = (
        at
        for at, step in enumerate(steps)
        if step.task and not made.attempts.get(step.id, Attempt()).finished
    )
    return next(unfinished, len(steps))


def _attempt(file: LessonFile, index: int, made: Progress) -> Attempt:
    step_id = file.lesson.steps[index].id
    return made.attempts.get(step_id, Attempt(lesson=file.slug, task=step_id))


def _step_page(
    request: HttpRequest,
    file: LessonFile,
    index: int,
    made: Progress,
    rejection: flow.Rejection | None = None,
) -> HttpResponse:
    step, ids, attempt = file.lesson.steps[index], _page_ids(file), _attempt(file, index, made)
    answer = rejection.answer if rejection else attempt.answer
    context = _frame(request, file, index, made) | {
        "title": file.heading(step.title),
        "task": step.task,
        "attempt": attempt,
        "problems": [rejection.reason] if rejection else [],
        "content": in_worker(pages.step_page, file, index, attempt.state, answer),
        "step_id": step.id,
        "reached": _proof_of_reaching(file.slug, step.id),
        "address": reverse("lesson-step", args=[file.slug, step.id]),
        "previous": ids[index - 1] if index else None,
        "next": ids[index + 1],
    }
    return render(request, "lessons/step.html", context)


def _finish(request: HttpRequest, file: LessonFile, made: Progress) -> HttpResponse:
    if request.method == "POST":
        if learner := learners.known_learner(request):
            progress.start_again(learner, file.slug)
        return redirect("lesson", file.slug)
    path = list(shipped().values())
    later = path[path.index(file) + 1 :] if file.is_shipped else []
    context = _frame(request, file, len(file.lesson.steps), made) | {
        "content": in_worker(pages.finish_page, file),
        "progress": made,
        "following": later[0] if later else None,
    }
    return render(request, "lessons/finish.html", context)


def _frame(request: HttpRequest, file: LessonFile, index: int, made: Progress) -> dict[str, Any]:
    titles = [*(file.heading(step.title) for step in file.lesson.steps), _("Summary")]
    furthest = len(titles) if request.user.is_authenticated else _furthest_page(file, made)
    chapter = chapters()[file.chapter].title if file.is_shipped else ""
    return {
        "file": file,
        "chapter": chapter,
        "number": index + 1,
        "pages": [
            {"id": name, "title": title, "is_open": at <= furthest, "is_behind": at < index}
            for at, (name, title) in enumerate(zip(_page_ids(file), titles, strict=True))
        ],
    }
