from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from marketlab.rooms.limits import MAX_NICKNAME_LENGTH
from marketlab.rooms.models import Room
from marketlab.web.codes import tidy_code

_CODE_INPUT = {
    "class": "code-input",
    "autocapitalize": "characters",
    "autocomplete": "off",
    "spellcheck": "false",
}


class RoomCodeForm(forms.Form):
    code = forms.CharField(label=_("Room code"), max_length=20, widget=forms.TextInput(_CODE_INPUT))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        first_empty = next(name for name in self.fields if not self.initial.get(name))
        self.fields[first_empty].widget.attrs["autofocus"] = True

    def clean_code(self) -> Room:
        code = tidy_code(self.cleaned_data["code"])
        room = Room.objects.filter(code=code, instructor__isnull=False).first()
        if room is None:
            raise forms.ValidationError(
                _("No room has the code %(code)s. Check it against your instructor's screen."),
                params={"code": code},
            )
        return room


class JoinForm(RoomCodeForm):
    nickname = forms.CharField(
        label=_("Nickname"),
        max_length=MAX_NICKNAME_LENGTH,
        help_text=_("The class may see it on the leaderboard."),
        widget=forms.TextInput({"autocomplete": "nickname"}),
    )


class RecoverForm(RoomCodeForm):
    recovery_code = forms.CharField(
        label=_("Recovery code"),
        max_length=20,
        help_text=_("It was at the foot of your trading screen. Your instructor can see it too."),
        widget=forms.TextInput(_CODE_INPUT),
    )

    def clean_recovery_code(self) -> str:
        return tidy_code(self.cleaned_data["recovery_code"])
