from collections.abc import Callable, Coroutine
from functools import wraps
from typing import Any

from django.core.exceptions import RequestDataTooBig
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST, require_safe

from marketlab import workers
from marketlab.compare import jobs
from marketlab.compare.experiments import experiments
from marketlab.compare.forms import ComparisonForm, RunsForm, with_defaults
from marketlab.compare.guides import GUIDES, MARKET_ASSUMPTIONS
from marketlab.compare.markets import labs
from marketlab.compare.plans import BadPlan, Plan, whole_number
from marketlab.compare.throttle import in_shared_worker

View = Callable[[HttpRequest], Coroutine[Any, Any, HttpResponse]]


@require_safe
def lab(request: HttpRequest) -> HttpResponse:
    workers.warm_up()
    form = with_defaults(ComparisonForm, request.GET)
    context = _common_context() | {"form": form, "labs": labs()}
    return render(request, "compare/lab.html", context)


@require_safe
def experiment(request: HttpRequest, slug: str) -> HttpResponse:
    if slug not in experiments():
        raise Http404
    workers.warm_up()
    context = _common_context() | {
        "form": with_defaults(RunsForm, request.GET),
        "slug": slug,
        "guide": GUIDES[slug],
    }
    return render(request, "compare/experiment.html", context)


def _common_context() -> dict[str, object]:
    return {
        "guides": {slug: GUIDES[slug] for slug in experiments()},
        "market_assumptions": [text for name, text in MARKET_ASSUMPTIONS.items() if name in labs()],
    }


def _explaining_problems(view: View) -> View:
    @wraps(view)
    async def explained(request: HttpRequest) -> HttpResponse:
        try:
            return await view(request)
        except (BadPlan, workers.WorkRefused) as error:
            html = render_to_string("parts/problems.html", {"problems": error.args})
            return HttpResponse(html, status=422)

    return explained


@require_safe
@_explaining_problems
async def piece(request: HttpRequest) -> HttpResponse:
    study = Plan.read(request.GET).study
    number = whole_number(request.GET, "piece", 0, study.pieces - 1)
    outcomes = await in_shared_worker(study.piece, number)
    return JsonResponse({"pieces": study.pieces, "runs": study.runs, "outcomes": outcomes})


@csrf_exempt  # nothing is stored, and no cookie is read
@require_POST
@_explaining_problems
async def report(request: HttpRequest) -> HttpResponse:
    plan = Plan.read(request.GET)
    try:
        body = request.body
    except RequestDataTooBig:
        raise BadPlan(_("That is more than any comparison gives. Run it again.")) from None
    return HttpResponse(
        await in_shared_worker(jobs.report_html, plan, request.GET.urlencode(), body)
    )


@require_safe
async def single_run(request: HttpRequest) -> HttpResponse:
    """A page that moves on by itself, since the link is too long for a proxy's Location header."""
    try:
        study = Plan.read(request.GET).study
        arm = study.arms[whole_number(request.GET, "arm", 0, len(study.arms) - 1)]
        run = whole_number(request.GET, "run", 1, study.runs)
        context: dict[str, object] = {
            "link": await in_shared_worker(jobs.link_to_run, study, arm, run)
        }
    except (BadPlan, workers.WorkRefused) as error:
        context = {"problems": error.args}
    html = render_to_string("compare/opening.html", context)
    return HttpResponse(html, status=200 if "link" in context else 422)
