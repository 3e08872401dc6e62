from typing import Any

from django.contrib.auth.forms import UserCreationForm
from django.utils.translation import gettext_lazy as _

from marketlab.accounts.models import Instructor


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
