from typing import Any

from django.conf import settings
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_required
from django.contrib.auth.views import LoginView, PasswordResetConfirmView
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from marketlab.accounts import first_instructor, invitations
from marketlab.accounts.forms import (
    ChangePasswordForm,
    NewInstructorForm,
    NewPasswordForm,
    SignInForm,
)
from marketlab.databases import take_turns

_NEW_INSTRUCTOR = "a new instructor"


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"
    redirect_authenticated_user = True
    authentication_form = SignInForm

    def form_valid(self, form: Any) -> HttpResponse:
        self.request.session.clear_expired()  # the site has no scheduled job to do it
        return super().form_valid(form)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(no_instructor_yet=first_instructor.is_needed(), **kwargs)


class ResetPassword(PasswordResetConfirmView):
    template_name = "accounts/reset.html"
    form_class = NewPasswordForm
    post_reset_login = True
    success_url = settings.LOGIN_REDIRECT_URL


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
@transaction.atomic  # so that two tabs cannot both use the link
def create_first_instructor(request: HttpRequest, token: str) -> HttpResponse:
    take_turns(_NEW_INSTRUCTOR)
    if not first_instructor.accepts(token):
        return render(request, "accounts/link_used.html", status=404)
    form = NewInstructorForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return render(request, "accounts/new_instructor.html", {"form": form})
    form.instance.is_superuser = True
    login(request, form.save())
    return redirect(settings.LOGIN_REDIRECT_URL)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
@transaction.atomic  # so that two people cannot both use the link, or take one username
def accept_invitation(request: HttpRequest, token: str) -> HttpResponse:
    take_turns(_NEW_INSTRUCTOR)
    invitation = invitations.find(token)
    if invitation is None:
        return render(request, "accounts/invitation_used.html", status=404)
    form = NewInstructorForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        context = {"form": form, "sender": invitation.sender}
        return render(request, "accounts/new_instructor.html", context)
    invitation.delete()
    login(request, form.save())
    return redirect(settings.LOGIN_REDIRECT_URL)


@never_cache
@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def account(request: HttpRequest) -> HttpResponse:
    form = ChangePasswordForm(request)
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        return redirect(f"{request.path}?saved")
    return render(request, "accounts/account.html", {"form": form})
