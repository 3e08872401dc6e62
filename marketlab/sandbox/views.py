from asgiref.sync import sync_to_async
from django.core.exceptions import RequestDataTooBig
from django.core.files.uploadedfile import UploadedFile
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from django_htmx.http import HttpResponseClientRedirect

from engines.errors import InputError
from marketlab import workers
from marketlab.kit.manifest import Manifest
from marketlab.kit.registry import all_markets, is_installed, market_named
from marketlab.sandbox import links, moves
from marketlab.sandbox.playhead import Playhead
from marketlab.web.errors import explain

MAX_REQUEST_BYTES = 2_000_000


@require_safe
def index(request: HttpRequest) -> HttpResponse:
    return render(request, "sandbox/index.html", {"markets": all_markets()})


@csrf_exempt  # nothing is stored, and no cookie is read
@require_http_methods(["GET", "HEAD", "POST"])
async def sandbox(request: HttpRequest, market: str) -> HttpResponse:
    manifest = _market_or_404(market)
    if request.method != "POST":
        return await sync_to_async(_page)(request, manifest)
    try:
        reply = await workers.in_worker(moves.answer, _plain_request(request, manifest))
    except RequestDataTooBig:
        limit = MAX_REQUEST_BYTES // 10**6
        return _problems(
            request, _("That is larger than the limit of %(limit)s MB.") % {"limit": limit}
        )
    except workers.WorkRefused as refusal:
        return _problems(request, str(refusal))
    if reply.redirect:
        return HttpResponseClientRedirect(reply.redirect)
    if reply.target:
        return HttpResponse(reply.html, headers={"HX-Retarget": f"#{reply.target}"})
    return _problems(request, *reply.problems) if reply.problems else HttpResponse(reply.html)


@csrf_exempt
@require_POST
async def download(request: HttpRequest, market: str) -> HttpResponse:
    manifest = _market_or_404(market)
    try:
        content = await workers.in_worker(moves.scenario_file, request.POST.get("state", ""))
    except InputError as error:
        return _problems(request, explain(error))
    except workers.WorkRefused as refusal:
        return _problems(request, str(refusal))
    disposition = content_disposition_header(True, f"{manifest.name}-scenario.json")
    return HttpResponse(content, "application/json", headers={"Content-Disposition": disposition})


def _market_or_404(name: str) -> Manifest:
    if not is_installed(name):
        raise Http404
    return market_named(name)


def _page(request: HttpRequest, manifest: Manifest) -> HttpResponse:
    workers.warm_up()
    examples = {example.slug: example for example in manifest.sandbox.gallery}
    example = examples.get(request.GET.get("example", ""), manifest.sandbox.gallery[0])
    scenario = manifest.scenario(example.slug)
    timeline = manifest.timeline(scenario)
    position = timeline.position_after(example.opens_after)
    options = {"slow": "on" if manifest.sandbox.slow_motion else "", **example.options}
    context = Playhead(links.pack(scenario), timeline, position, options).context()
    context |= {
        "example": example,
        "markets": all_markets(),
        "forms": {
            name: action(scenario) for name, action in manifest.sandbox.actions_by_name.items()
        },
    }
    return render(request, f"markets/{manifest.name}/sandbox.html", context)


def _plain_request(request: HttpRequest, manifest: Manifest) -> moves.Request:
    length = request.headers.get("Content-Length", "")
    if length.isdecimal() and int(length) > MAX_REQUEST_BYTES:
        raise RequestDataTooBig
    files = {
        name: moves.Upload(file.name or "", file.read(MAX_REQUEST_BYTES))
        for name, file in request.FILES.items()
        if isinstance(file, UploadedFile)
    }
    return moves.Request(manifest.name, dict(request.POST.lists()), files)


def _problems(request: HttpRequest, *problems: str) -> HttpResponse:
    html = render_to_string("parts/problems.html", {"problems": problems})
    if "HX-Request" not in request.headers:
        return HttpResponse(html, status=422)
    # htmx swaps in only a successful response.
    return HttpResponse(html, headers={"HX-Retarget": "#notices", "HX-Trigger": "sandbox:failed"})
