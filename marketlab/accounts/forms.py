from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm, UserCreationForm
from django.utils.translation import gettext_lazy as _

from marketlab.accounts.models import Instructor
from marketlab.web import guesses
from marketlab.web.visitors import visitor


class NewInstructorForm(UserCreationForm):  # type: ignore[type-arg]
    class Meta:
        model = Instructor
        fields = ("username",)
        help_texts = {"username": _("Letters, digits and @ . + - _, with no spaces.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password1"].help_text = _("At least 8 characters, and not a common password.")
        self.fields["password2"].label = _("Password again")
        self.fields["password2"].help_text = ""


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
