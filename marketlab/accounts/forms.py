from typing import Any

from django import forms
from django.contrib.auth.forms import (
    AuthenticationForm,
    PasswordChangeForm,
    SetPasswordForm,
    UserCreationForm,
)
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from marketlab.accounts.models import Instructor, Invitation
from marketlab.web import guesses
from marketlab.web.visitors import visitor


def _word_plainly(password: forms.Field, again: forms.Field) -> None:
    password.help_text = _("At least 8 characters, and not a common password.")
    again.label, again.help_text = _("Password again"), ""


class NewInstructorForm(UserCreationForm):  # type: ignore[type-arg]
    class Meta:
        model = Instructor
        fields = ("username",)
        help_texts = {"username": _("Letters, digits and @ . + - _, with no spaces.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _word_plainly(self.fields["password1"], self.fields["password2"])


class NewPasswordForm(SetPasswordForm):  # type: ignore[type-arg]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _word_plainly(self.fields["new_password1"], self.fields["new_password2"])


class ChangePasswordForm(NewPasswordForm, PasswordChangeForm):
    def __init__(self, request: HttpRequest) -> None:
        super().__init__(request.user, request.POST or None)
        self.tries = guesses.passwords(request)
        self.fields["old_password"].widget.attrs.pop("autofocus")

    def clean_old_password(self) -> str:
        if refusal := self.tries.refusal():
            raise forms.ValidationError(refusal)
        try:
            return super().clean_old_password()
        except forms.ValidationError:
            self.tries.count_miss()
            raise


class InvitationForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Invitation
        fields = ("note",)
        labels = {"note": _("Who is it for?")}
        help_texts = {"note": _("Optional. It only tells your invitations apart.")}


class SignInForm(AuthenticationForm):
    def clean(self) -> dict[str, Any]:
        assert self.request is not None
        tries = guesses.passwords(self.request)
        known_browser = f"{visitor(self.request)} {self.cleaned_data.get('username')}"
        if refusal := tries.refusal(known_browser):
            raise forms.ValidationError(refusal)
        try:
            cleaned = super().clean()
        except forms.ValidationError:
            tries.count_miss()
            raise
        if self.get_user() is not None:
            tries.trust(known_browser)
        return cleaned
