import sys
from datetime import timedelta
from typing import Any, Final
from urllib.parse import urlencode, urlsplit

import segno
from asgiref.sync import async_to_sync
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from marketlab.rooms.models import Room
from marketlab.rooms.seating import teaches
from marketlab.server import lan
from marketlab.server.ready import phone_tests
from marketlab.server.ready.phone_tests import PhoneTest
from marketlab.web.addresses import THIS_COMPUTER, site_address

HELP_AFTER: Final = timedelta(seconds=30)


@never_cache
@login_required
@require_safe
def ready(request: HttpRequest) -> HttpResponse:
    return _page(request)


@never_cache
@require_safe
def status(request: HttpRequest) -> HttpResponse:
    """The verdict alone, which the page asks for. If more than that has changed, it reloads."""
    state = _state(request) if request.user.is_authenticated else None
    if state is None or request.GET.get("view") != state["view"]:
        return HttpResponse(status=205)
    return render(request, "ready/verdict.html", state)


@never_cache
@login_required
@require_safe
def qr_code(request: HttpRequest) -> HttpResponse:
    response = HttpResponse(content_type="image/svg+xml")
    code = segno.make_qr(_test_link(request), error="m")
    code.save(response, kind="svg", border=3, light="#fff", omitsize=True)  # type: ignore[arg-type]
    return response


@login_required
@require_POST
def change_network(request: HttpRequest) -> HttpResponse:
    network = _adjustable_network()
    if network is None or not _may_change(request, network):
        raise PermissionDenied
    if "address" in request.POST:
        async_to_sync(network.refresh)()
        wanted = [each for each in network.interfaces if each.address == request.POST["address"]]
        if not wanted:
            return _page(request, _("This computer no longer has that address. Choose another."))
        async_to_sync(network.choose)(wanted[0])
    elif request.POST.get("access") in ("open", "close"):
        phone_tests.forget(phone_tests.token_of(request))
        async_to_sync(network.set_open)(request.POST["access"] == "open")
    room = _room(request)
    return redirect(reverse("ready") + (f"?{urlencode({'room': room.code})}" if room else ""))


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def phone_test(request: HttpRequest, token: str) -> HttpResponse:
    if (test := phone_tests.find(token)) is None:
        return render(request, "ready/phone.html", {"has_expired": True}, status=404)
    network = _adjustable_network()
    is_own = phone_tests.token_of(request) == token or bool(
        network and network.is_this_computer(request.META["REMOTE_ADDR"])
    )
    if not is_own:
        has_websockets = {"yes": True, "no": False}.get(request.POST.get("websockets", ""))
        phone_tests.keep(token, PhoneTest(test.offered, timezone.now(), has_websockets))
    if request.method == "POST":
        return HttpResponse(status=204)
    return render(request, "ready/phone.html", {"is_own": is_own, "token": token})


def _page(request: HttpRequest, problem: str = "") -> HttpResponse:
    context = _state(request) | {"problem": problem, "room": _room(request)}
    return render(request, "ready/page.html", context, status=409 if problem else 200)


def _state(request: HttpRequest) -> dict[str, Any]:
    now, token, network = timezone.now(), phone_tests.token_of(request), _adjustable_network()
    if network and not network.is_open:
        async_to_sync(network.refresh)()
    test = phone_tests.find(token) or phone_tests.keep(token, PhoneTest(now))
    visits = [each for each in (test.reached, network and network.reached) if each]
    reached = max((each for each in visits if now - each < phone_tests.LIFETIME), default=None)
    address = site_address(request)
    state: dict[str, Any] = {
        "address": address,
        "is_reachable": urlsplit(address).hostname not in THIS_COMPUTER,
        "token": token,
        "test_link": _test_link(request),
        "reached": reached,
        "has_websockets": test.has_websockets,
        "needs_help": now - test.offered > HELP_AFTER,
        "view": token,
    }
    if network:
        state |= {
            "network": network,
            "may_change": _may_change(request, network),
            "platform": sys.platform,
            "view": " ".join(
                [token, network.url, str(network.is_open), *(i.address for i in network.interfaces)]
            ),
        }
    return state


def _adjustable_network() -> lan.Lan | None:
    """None where the address is fixed, by MARKETLAB_URL or `--host`."""
    return None if lan.current is None or lan.current.is_url_given else lan.current


def _may_change(request: HttpRequest, network: lan.Lan) -> bool:
    """A sign-in sent over the room's plain HTTP could be overheard, so that is not enough."""
    is_administrator = request.user.is_authenticated and request.user.is_superuser
    return is_administrator and network.is_this_computer(request.META["REMOTE_ADDR"])


def _test_link(request: HttpRequest) -> str:
    return site_address(request) + reverse("phone-test", args=[phone_tests.token_of(request)])


def _room(request: HttpRequest) -> Room | None:
    """The room whose console the instructor came from."""
    code = request.GET.get("room", "")
    room = Room.objects.filter(code=code).first() if code.isalnum() else None
    return room if room and teaches(request.user, room) else None
