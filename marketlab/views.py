from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from marketlab.kit.registry import all_markets


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    return render(request, "home.html", {"markets": all_markets()})


@require_safe
async def healthz(request: HttpRequest) -> HttpResponse:
    return HttpResponse("ok\n", content_type="text/plain")
