"""The Colleagues page: invitations for everyone, and the administrator's powers."""

from typing import Any

from django.contrib.auth.decorators import login_required
from django.contrib.auth.tokens import default_token_generator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from marketlab.accounts import invitations
from marketlab.accounts.forms import InvitationForm
from marketlab.accounts.models import Instructor, Invitation
from marketlab.web.addresses import site_address


@never_cache
@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def colleagues(request: HttpRequest) -> HttpResponse:
    assert isinstance(request.user, Instructor)
    form = InvitationForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        if path := invitations.invite(request.user, form.cleaned_data["note"]):
            return _page(request, link=site_address(request) + path)
        refusal = _("You have %(limit)s invitations waiting. Withdraw one first.")
        form.add_error(None, refusal % {"limit": invitations.MAX_WAITING})
    return _page(request, form=form)


@login_required
@require_POST
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(_invitations(request), pk=pk).delete()
    return redirect("colleagues")


@never_cache
@login_required
@require_POST
def reset_link(request: HttpRequest, pk: int) -> HttpResponse:
    colleague = _administered_or_404(request, pk)
    parts = [urlsafe_base64_encode(str(pk).encode()), default_token_generator.make_token(colleague)]
    link = site_address(request) + reverse("reset-password", args=parts)
    return _page(request, link=link, locked_out=colleague)


@login_required
@require_POST
def set_access(request: HttpRequest, pk: int) -> HttpResponse:
    colleague = _administered_or_404(request, pk)
    colleague.is_active = "restore" in request.POST
    colleague.save(update_fields=["is_active"])
    return redirect("colleagues")


def _administered_or_404(request: HttpRequest, pk: int) -> Instructor:
    """Only the administrator passes, because a reset link gives access to a colleague's grades."""
    assert isinstance(request.user, Instructor)
    others = Instructor.objects.filter(is_superuser=False)
    return get_object_or_404(others if request.user.is_superuser else others.none(), pk=pk)


def _invitations(request: HttpRequest) -> QuerySet[Invitation]:
    assert isinstance(request.user, Instructor)
    waiting = invitations.waiting().select_related("sender").order_by("pk")
    return waiting if request.user.is_superuser else waiting.filter(sender=request.user)


def _page(request: HttpRequest, **shown: Any) -> HttpResponse:
    context = {
        "form": InvitationForm(),
        "instructors": Instructor.objects.order_by("pk"),
        "invitations": _invitations(request),
        "days": invitations.LIFE_DAYS,
    }
    return render(request, "accounts/colleagues.html", context | shown)
