"""The practice pages: the list of kinds, a problem, an assigned set and a worksheet."""

from functools import partial
from typing import Any

from django.core.signing import BadSignature
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import urlencode
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from marketlab import workers
from marketlab.kit.exercises.problem import ProblemKind
from marketlab.lessons import flow, learners
from marketlab.lessons.models import Attempt
from marketlab.lessons.waiting import explaining_refusal, in_worker
from marketlab.practice import drills, pages, sets
from marketlab.practice.catalog import markets_with_practice, problem_kinds
from marketlab.practice.forms import WorksheetForm
from marketlab.practice.sets import LEVELS, ProblemSet
from marketlab.web.csrf import expired_form

_get_or_post = require_http_methods(["GET", "HEAD", "POST"])


@require_safe
@never_cache
def overview(request: HttpRequest) -> HttpResponse:
    workers.warm_up()
    records = drills.records(learners.known_learner(request))
    markets = [
        (market, [(kind, _levels(kind, records)) for kind in market.practice])
        for market in markets_with_practice()
    ]
    on_offer = [drills.series(name, level) for name in problem_kinds() for level in LEVELS]
    context = {
        "markets": markets,
        "mastered": sum(records[series].is_mastered for series in on_offer),
        "total": len(on_offer),
        "run_to_master": drills.RUN_TO_MASTER,
    }
    return render(request, "practice/overview.html", context)


@require_safe
@never_cache
def fresh(request: HttpRequest, name: str, level: int) -> HttpResponse:
    return redirect(drills.fresh_url(_kind_or_404(name, level).name, level))


@_get_or_post
@never_cache
@explaining_refusal
def drill(request: HttpRequest, name: str, level: int, seed: int) -> HttpResponse:
    kind, series = _kind_or_404(name, level), drills.series(name, level)
    if seed > drills.MAX_SEED:
        raise Http404
    records = drills.records(learners.known_learner(request))
    record = records[series]
    tried = (attempt for attempt in record.attempts if attempt.task == str(seed))
    attempt = next(tried, Attempt(lesson=series, task=str(seed)))
    context = {
        "levels": _levels(kind, records),
        "record": record,
        "run_to_master": drills.RUN_TO_MASTER,
        "harder": level + 1 if level + 1 in LEVELS else None,
    }
    response = _problem_page(request, "practice/drill.html", context, kind, level, attempt)
    if request.method == "POST" and (learner := learners.known_learner(request)):
        drills.forget_oldest(learner, series)
    return response


@_get_or_post
@never_cache
def assigned(request: HttpRequest, token: str) -> HttpResponse:
    problem_set = _set_or_404(token)
    if request.method == "POST":
        learners.learner(request)
        return redirect("practice-set-problem", token, 1)
    workers.warm_up()
    learner = learners.known_learner(request)
    attempts = sets.attempts_of(problem_set, learner) if learner else []
    context = _set_frame(token, problem_set, attempts)
    return render(request, "practice/set.html", context)


@_get_or_post
@never_cache
@explaining_refusal
def assigned_problem(request: HttpRequest, token: str, number: int) -> HttpResponse:
    problem_set, learner = _set_or_404(token), learners.known_learner(request)
    if not 1 <= number <= problem_set.count:
        raise Http404
    if learner is None:
        # A new learner would get other numbers, so the answer waits on its page for the old one.
        if "HX-Request" in request.headers:
            return expired_form(request)
        return redirect("practice-set", token)
    attempts = sets.attempts_of(problem_set, learner)
    context = _set_frame(token, problem_set, attempts, number) | {"is_personal": True}
    kind, attempt = problem_kinds()[problem_set.order[number - 1]], attempts[number - 1]
    return _problem_page(
        request, "practice/assigned.html", context, kind, problem_set.level, attempt
    )


@require_safe
@never_cache
@explaining_refusal
def worksheet(request: HttpRequest) -> HttpResponse:
    form = WorksheetForm(request.GET or None, initial={"level": 1, "count": 8})
    if not form.is_valid():
        markets = [(market, market.practice) for market in markets_with_practice()]
        chosen = request.GET.getlist("kinds") if form.is_bound else list(problem_kinds())
        context = {"form": form, "markets": markets, "chosen": chosen}
        return render(request, "practice/choose.html", context)
    chosen_set = form.problem_set()
    query = urlencode(chosen_set.as_json(), doseq=True)
    if form.cleaned_data["seed"] is None:
        return redirect(f"{request.path}?{query}")
    seed, with_key = str(chosen_set.seed), "key" in request.GET
    if request.user.is_authenticated:
        # The sheet's number is on the handout, so a student who types it must get other problems.
        seed = sets.secret_seed("sheet", request.user.pk, seed)
    write = partial(pages.sheet, with_key=with_key)
    sheet = {
        "entries": in_worker(write, chosen_set.order, chosen_set.level, seed),
        "level": LEVELS[chosen_set.level],
        "seed": str(chosen_set.seed),
        "query": query,
        "with_key": with_key,
    }
    return render(request, "practice/worksheet.html", sheet)


def _kind_or_404(name: str, level: int) -> ProblemKind:
    if name not in problem_kinds() or level not in LEVELS:
        raise Http404
    return problem_kinds()[name]


def _set_or_404(token: str) -> ProblemSet:
    try:
        return sets.read_token(token)
    except BadSignature:
        raise Http404 from None


def _levels(kind: ProblemKind, records: dict[str, drills.Record]) -> list[dict[str, Any]]:
    return [
        {"number": at, "name": name, "adds": adds, "record": records[drills.series(kind.name, at)]}
        for (at, name), adds in zip(LEVELS.items(), kind.levels, strict=True)
    ]


def _set_frame(
    token: str, problem_set: ProblemSet, attempts: list[Attempt], number: int = 0
) -> dict[str, Any]:
    unfinished = [at for at, each in enumerate(attempts, start=1) if not each.finished]
    following = [at for at in unfinished if at > number] + [at for at in unfinished if at < number]
    return {
        "token": token,
        "series": problem_set.series,
        "level_name": LEVELS[problem_set.level],
        "count": problem_set.count,
        "number": number,
        "rows": list(zip(map(sets.KINDS.get, problem_set.order), attempts, strict=False)),
        "following": following[0] if following else None,
    }


def _problem_page(
    request: HttpRequest,
    template: str,
    context: dict[str, Any],
    kind: ProblemKind,
    level: int,
    attempt: Attempt,
) -> HttpResponse:
    """Shows a problem, or responds to its form. The attempt's `task` is the problem's seed."""
    exercise, rejection = pages.ProblemExercise(kind.name, level, attempt.task), None
    if request.method == "POST":
        rejection = flow.respond(request, exercise, attempt)
        if rejection is None:
            return redirect(request.path)
    answer = rejection.answer if rejection else attempt.answer
    own = {
        "kind": kind,
        "level": level,
        "attempt": attempt,
        "address": request.path,
        "problems": [rejection.reason] if rejection else [],
        "content": in_worker(pages.problem_page, exercise, attempt.state, answer),
    }
    return render(request, template, context | own)
