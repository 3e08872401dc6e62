"""The pages around the lessons: the path, saved progress, the glossary and the timeline."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from marketlab import workers
from marketlab.lessons import catalog, learners
from marketlab.lessons.milestones import milestones
from marketlab.lessons.progress import progress_of
from marketlab.web import guesses


@require_safe
@never_cache
def path(request: HttpRequest) -> HttpResponse:
    workers.warm_up()
    learner = learners.known_learner(request)
    lessons = [
        (number, file, progress_of(learner, file.slug, file.lesson.task_ids))
        for number, file in enumerate(catalog.shipped().values(), start=1)
    ]
    chapters = [
        {"name": name, "title": title, "summary": summary, "lessons": own}
        for name, title, summary in catalog.chapters().values()
        if (own := [(n, file, made) for n, file, made in lessons if file.chapter == name])
    ]
    # Carry on from the lesson last worked on, and come round to any that were skipped.
    latest = learner and learner.attempts.filter(lesson__in=catalog.shipped()).order_by("pk").last()
    start = list(catalog.shipped()).index(latest.lesson) if latest else 0
    waiting = [file for _n, file, made in lessons[start:] + lessons[:start] if not made.is_complete]
    context = {
        "chapters": chapters,
        "up_next": waiting[0] if waiting else None,
        "has_begun": bool(latest),
        "done": len(lessons) - len(waiting),
        "total": len(lessons),
    }
    return render(request, "lessons/path.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def saved_progress(request: HttpRequest) -> HttpResponse:
    typed, problems = request.POST.get("code", "")[:40], []
    if "forget" in request.POST:
        learners.forget_device(request)
        return redirect("lessons")
    if request.method == "POST":
        tries = guesses.personal_codes(request)
        if not (refusal := tries.refusal()) and learners.adopt(request, typed):
            return redirect("lessons")
        tries.count_miss()
        problems.append(refusal or _("No progress has that code. Check it on your other device."))
    learner = learners.known_learner(request)
    context = {
        "code": learner and learners.printed_code(learner),
        "typed": typed,
        "problems": problems,
    }
    return render(request, "lessons/progress.html", context)


@require_safe
def glossary(request: HttpRequest) -> HttpResponse:
    terms = sorted(catalog.glossary().items(), key=lambda entry: _(entry[1].term).casefold())
    entries = [(name, term, _(term.meaning.strip())) for name, term in terms]
    return render(request, "lessons/glossary.html", {"entries": entries})


@require_safe
def timeline(request: HttpRequest) -> HttpResponse:
    return render(request, "lessons/timeline.html", {"milestones": milestones()})
