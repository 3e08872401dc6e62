from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from marketlab import health
from marketlab.kit.registry import all_markets


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    return render(request, "home.html", {"markets": all_markets()})


@never_cache
@require_safe
async def healthz(request: HttpRequest) -> HttpResponse:
    """With `?live`, it says only that the process answers, which is all that a phone asks."""
    if "live" not in request.GET and (failing := await health.failing_parts()):
        text = f"failing: {', '.join(failing)}\n"
        return HttpResponse(text, content_type="text/plain", status=503)
    return HttpResponse("ok\n", content_type="text/plain")
