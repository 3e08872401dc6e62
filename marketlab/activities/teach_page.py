"""An instructor's list of activities and rooms."""

from django.contrib.auth.decorators import login_required
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from engines.simulation.activity import Activity
from marketlab.accounts.models import Instructor
from marketlab.activities import library
from marketlab.activities.views import own_or_404
from marketlab.kit.registry import registry
from marketlab.rooms import seating
from marketlab.rooms.activities import shipped_activities


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def teach(request: HttpRequest) -> HttpResponse:
    assert isinstance(request.user, Instructor)
    problems = []
    if request.method == "POST":
        try:
            if "import" in request.POST:
                saved = library.import_file(request.user, request.FILES.get("file"))
                return redirect(saved.get_absolute_url() + "?saved")
            return redirect("console", seating.open_room(_chosen(request), request.user).code)
        except seating.Declined as declined:
            problems.append(str(declined))
    context = {
        "activities": shipped_activities().values(),
        "saved": request.user.saved_activities.all(),
        "rooms": request.user.room_set.annotate(seated=Count("seats")).order_by("-created"),
        "max_file_kb": library.MAX_FILE_KB,
        "problems": problems,
        "markets_left_out": registry().failures,
    }
    return render(request, "activities/teach.html", context)


def _chosen(request: HttpRequest) -> Activity:
    if (pk := request.POST.get("saved", "")).isdecimal() and len(pk) < 19:
        activity = own_or_404(request, int(pk)).activity
    else:
        activity = shipped_activities().get(request.POST.get("activity", ""))
    if activity is None:
        raise Http404
    return activity
