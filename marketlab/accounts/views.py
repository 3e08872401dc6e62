from typing import Any

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.views import LoginView
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from marketlab.accounts import first_instructor
from marketlab.accounts.forms import NewInstructorForm, SignInForm


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"
    redirect_authenticated_user = True
    authentication_form = SignInForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(no_instructor_yet=first_instructor.is_needed(), **kwargs)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
@transaction.atomic  # so that two tabs cannot both use the link
def create_first_instructor(request: HttpRequest, token: str) -> HttpResponse:
    if not first_instructor.accepts(token):
        return render(request, "accounts/link_used.html", status=404)
    form = NewInstructorForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return render(request, "accounts/first_instructor.html", {"form": form})
    form.instance.is_superuser = True
    login(request, form.save())
    return redirect(settings.LOGIN_REDIRECT_URL)
