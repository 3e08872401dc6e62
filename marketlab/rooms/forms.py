from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from marketlab.rooms.limits import MAX_NICKNAME_LENGTH
from marketlab.rooms.models import Room
from marketlab.web import guesses
from marketlab.web.codes import tidy_code

_CODE_INPUT = {
    "class": "code-input",
    "autocapitalize": "characters",
    "autocomplete": "off",
    "spellcheck": "false",
}


class RoomCodeForm(forms.Form):
    code = forms.CharField(label=_("Room code"), max_length=20, widget=forms.TextInput(_CODE_INPUT))

    def __init__(self, request: HttpRequest, code: str) -> None:
        super().__init__(request.POST or None, initial={"code": code})
        self.request = request
        first_empty = next(name for name in self.fields if not self.initial.get(name))
        self.fields[first_empty].widget.attrs["autofocus"] = True

    def clean_code(self) -> Room:
        code = tidy_code(self.cleaned_data["code"])
        tries = guesses.room_codes(self.request)
        if refusal := tries.refusal(code):
            raise forms.ValidationError(refusal)
        room = Room.objects.filter(code=code, instructor__isnull=False).first()
        if room is None:
            tries.count_miss()
            raise forms.ValidationError(
                _("No room has the code %(code)s. Check it against your instructor's screen."),
                params={"code": code},
            )
        tries.trust(code)
        return room


class JoinForm(RoomCodeForm):
    nickname = forms.CharField(
        label=_("Nickname"),
        max_length=MAX_NICKNAME_LENGTH,
        help_text=_("The class may see it on the leaderboard."),
        widget=forms.TextInput({"autocomplete": "nickname"}),
    )

    def __init__(self, request: HttpRequest, code: str, nickname: str = "") -> None:
        """A student who is offered a `nickname` need not type one."""
        super().__init__(request, code)
        if nickname:
            self.initial["nickname"] = nickname
            self.fields["nickname"].required = False
            self.fields["nickname"].widget.attrs.pop("autofocus", None)

    def clean_nickname(self) -> str:
        return str(self.cleaned_data["nickname"] or self.initial.get("nickname", ""))


class RecoverForm(RoomCodeForm):
    recovery_code = forms.CharField(
        label=_("Recovery code"),
        max_length=20,
        help_text=_("It was at the foot of your trading screen. Your instructor can see it too."),
        widget=forms.TextInput(_CODE_INPUT),
    )

    def clean_recovery_code(self) -> str:
        if refusal := guesses.personal_codes(self.request).refusal():
            raise forms.ValidationError(refusal)
        return tidy_code(self.cleaned_data["recovery_code"])
