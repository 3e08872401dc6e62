"""The file, and the instructor's choices about how to read it."""

import base64
import binascii
import re
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from marketlab.courses.roster.headings import ROLES
from marketlab.courses.roster.layout import Choices, Layout
from marketlab.spreadsheets.decoding import ENCODINGS
from marketlab.spreadsheets.sheets import MAX_COLUMNS, MAX_ROWS, MAX_SHEETS

_NONE = "none"


class ReadingForm(forms.Form):
    """How to read a roster. The file is in a hidden field, so nothing is stored until import."""

    content = forms.CharField(widget=forms.HiddenInput)
    sheet = forms.IntegerField(
        label=_("Sheet"), min_value=1, max_value=MAX_SHEETS, required=False, widget=forms.Select
    )
    encoding = forms.ChoiceField(
        label=_("Encoding"), choices=[("", _("Automatic")), *ENCODINGS.items()], required=False
    )
    heading_row = forms.IntegerField(
        label=_("Row of headings"),
        help_text=_("Leave it empty to detect it. Type 0 if there is none."),
        min_value=0,
        max_value=MAX_ROWS,
        required=False,
    )

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        columns = [(each, each) for each in ("", _NONE, *range(MAX_COLUMNS))]
        for role, label in ROLES.items():
            self.fields[role] = forms.ChoiceField(label=label, choices=columns, required=False)
        self.fields["leave_out"] = forms.CharField(
            label=_("Leave out rows that say"),
            help_text=_("A role, a status, an ID or a name. Put a semicolon between several."),
            max_length=1000,
            required=False,
        )
        self.fields["everyone"] = forms.BooleanField(
            label=_("Keep staff and withdrawn students"), required=False
        )

    @classmethod
    def of_file(cls, data: bytes) -> "ReadingForm":
        return cls({"content": base64.urlsafe_b64encode(data).decode()})

    def clean_content(self) -> bytes:
        try:
            return base64.urlsafe_b64decode(self.cleaned_data["content"])
        except (binascii.Error, ValueError):
            raise forms.ValidationError(_("Choose a file first.")) from None

    @property
    def choices(self) -> Choices:
        data = self.cleaned_data
        columns = {
            role: None if data[role] == _NONE else int(data[role]) for role in ROLES if data[role]
        }
        unwanted = tuple(re.split("[;；]", data["leave_out"]))
        return Choices(
            data["encoding"],
            data["heading_row"],
            columns,
            data["sheet"],
            data["everyone"],
            unwanted,
        )

    def offer_columns(self, layout: Layout | None) -> None:
        """Name the file's own sheets and columns, and say which were chosen automatically."""
        if layout and len(layout.sheets) > 1:
            chosen = _("Automatic (%(column)s)") % {"column": layout.sheets[layout.sheet]}
            first = _("Automatic") if self.data.get("sheet") else chosen
            self.fields["sheet"].widget.choices = [("", first), *layout.sheets.items()]
        else:
            del self.fields["sheet"]
        for role in ROLES:
            if layout is None:
                del self.fields[role]
                continue
            automatic = str(_("Automatic"))
            if role in layout.columns and not self.data.get(role):
                automatic = _("Automatic (%(column)s)") % {
                    "column": layout.label(layout.columns[role])
                }
            columns = [(at, layout.label(at)) for at in range(layout.width)]
            choices = [("", automatic), (_NONE, _("Not used")), *columns]
            self.fields[role].widget.choices = choices
