"""A lesson, one step a page."""

from typing import Any, Final

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from marketlab.lessons import learners, progress, screens
from marketlab.lessons.catalog import LessonFile, chapters, shipped
from marketlab.lessons.lesson import FINISH
from marketlab.lessons.models import Attempt, OwnLesson, Stage
from marketlab.lessons.progress import Progress
from marketlab.lessons.views.waiting import explaining_refusal, in_worker

MAX_ANSWER_LENGTH: Final = 20_000


def lesson_or_404(slug: str) -> LessonFile:
    if slug in shipped():
        return shipped()[slug]
    return LessonFile(slug, bytes(get_object_or_404(OwnLesson, slug=slug).data), is_shipped=False)


@require_safe
@never_cache
@explaining_refusal
def resume(request: HttpRequest, slug: str) -> HttpResponse:
    """Opens just after the last task that was done."""
    file = lesson_or_404(slug)
    made = _progress(request, file)
    done = [
        at + 1
        for at, step in enumerate(file.lesson.steps[: _reach(file, made) + 1])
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
    # Later pages tell the answers to earlier tasks. Only an instructor may leaf ahead.
    if index > _reach(file, made) and not request.user.is_authenticated:
        return redirect("lesson-step", slug, ids[_reach(file, made)])
    if step_id == FINISH:
        return _finish(request, file, made)
    if request.method == "POST" and file.lesson.steps[index].task:
        return _act(request, file, index, made)
    return _step_page(request, file, index, made)


def _page_ids(file: LessonFile) -> list[str]:
    return [*(step.id for step in file.lesson.steps), FINISH]


def _progress(request: HttpRequest, file: LessonFile) -> Progress:
    return progress.progress_of(learners.known_learner(request), file.slug, file.lesson.task_ids)


def _reach(file: LessonFile, made: Progress) -> int:
    """The index of the first task that has never been finished, or of the last page."""
    steps = file.lesson.steps
    unfinished = (
        at
        for at, step in enumerate(steps)
        if step.task and not made.attempts.get(step.id, Attempt()).finished
    )
    return next(unfinished, len(steps))


def _act(request: HttpRequest, file: LessonFile, index: int, made: Progress) -> HttpResponse:
    task = file.lesson.steps[index].id
    stage, wanted = made.attempts.get(task, Attempt()).stage, request.POST.get("_do")
    if wanted == "hint":
        if stage == Stage.WRONG:
            progress.show_hint(learners.learner(request), file.slug, task)
    elif wanted == "solution":
        if stage == Stage.HINTED or request.user.is_authenticated:
            progress.show_solution(learners.learner(request), file.slug, task)
    else:
        answer = {
            name.replace("\0", ""): "\n".join(values).replace("\0", "")
            for name, values in request.POST.lists()
            if name not in ("csrfmiddlewaretoken", "_do")
        }
        if sum(len(name) + len(typed) for name, typed in answer.items()) > MAX_ANSWER_LENGTH:
            problem = _("An answer may have up to %(limit)s characters.")
            return _step_page(request, file, index, made, problem % {"limit": MAX_ANSWER_LENGTH})
        marked = in_worker(screens.mark, file, index, answer)
        if marked.problem:
            return _step_page(request, file, index, made, marked.problem, answer)
        learner = learners.learner(request)
        progress.record_answer(
            learner, file.slug, task, answer, is_right=marked.is_right, given=marked.given
        )
    return redirect("lesson-step", file.slug, task)


def _step_page(
    request: HttpRequest,
    file: LessonFile,
    index: int,
    made: Progress,
    problem: str = "",
    unread: dict[str, str] | None = None,
) -> HttpResponse:
    step, ids = file.lesson.steps[index], _page_ids(file)
    attempt = made.attempts.get(step.id, Attempt())
    answer = attempt.answer if unread is None else unread
    context = _frame(request, file, index, made) | {
        "title": file.heading(step.title),
        "task": step.task,
        "attempt": attempt,
        "problems": [problem] if problem else [],
        "screen": in_worker(screens.step_screen, file, index, str(attempt.stage), answer),
        "step_id": step.id,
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
        "screen": in_worker(screens.finish_screen, file),
        "progress": made,
        "following": later[0] if later else None,
    }
    return render(request, "lessons/finish.html", context)


def _frame(request: HttpRequest, file: LessonFile, index: int, made: Progress) -> dict[str, Any]:
    titles = [*(file.heading(step.title) for step in file.lesson.steps), _("Summary")]
    reach = len(titles) if request.user.is_authenticated else _reach(file, made)
    chapter = chapters()[file.chapter].title if file.is_shipped else ""
    return {
        "file": file,
        "chapter": chapter,
        "number": index + 1,
        "pages": [
            {"id": name, "title": title, "is_open": at <= reach, "is_behind": at < index}
            for at, (name, title) in enumerate(zip(_page_ids(file), titles, strict=True))
        ],
    }
