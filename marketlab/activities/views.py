from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import slugify
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from engines.simulation.activity import Activity, write_activity
from marketlab.accounts.models import Instructor
from marketlab.activities import library
from marketlab.activities.forms import ActivityForm
from marketlab.activities.models import SavedActivity
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.seating import Declined, open_room
from marketlab.spreadsheets.writing import download
from marketlab.web.forms import error_sentences


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def shipped(request: HttpRequest, name: str) -> HttpResponse:
    if (activity := shipped_activities().get(name)) is None:
        raise Http404
    return _editor(request, activity, None)


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def saved(request: HttpRequest, pk: int) -> HttpResponse:
    own = own_or_404(request, pk)
    if own.activity is None:
        return redirect("teach")
    return _editor(request, own.activity, own)


@login_required
@require_safe
def export(request: HttpRequest, pk: int) -> HttpResponse:
    return download(own_or_404(request, pk).file.encode(), f"activity-{pk}.json")


@login_required
@require_POST
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    own_or_404(request, pk).delete()
    return redirect("teach")


def own_or_404(request: HttpRequest, pk: int) -> SavedActivity:
    return get_object_or_404(SavedActivity, pk=pk, instructor=request.user.pk)


def _editor(request: HttpRequest, activity: Activity, own: SavedActivity | None) -> HttpResponse:
    form = ActivityForm(activity, request.POST or None)
    if form.is_valid():
        try:
            return _carry_out(request, form.changed_activity, own)
        except Declined as declined:
            form.add_error(None, str(declined))
    context = {
        "activity": activity,
        "own": own,
        "form": form,
        "problems": error_sentences(form),
        "was_saved": "saved" in request.GET and not form.is_bound,
    }
    return render(request, "activities/editor.html", context)


def _carry_out(request: HttpRequest, activity: Activity, own: SavedActivity | None) -> HttpResponse:
    assert isinstance(request.user, Instructor)
    match request.POST.get("then"):
        case "open":
            return redirect("console", open_room(activity, request.user).code)
        case "export":
            stem = slugify(activity.title, allow_unicode=True)[:60] or "activity"
            return download(write_activity(activity), f"{stem}.json")
        case "copy":
            own = None
    return redirect(library.save(request.user, activity, own).get_absolute_url() + "?saved")
