"""Forms about one student: those that they join with, and their instructor's."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from marketlab.courses.forms import DueField, TextField
from marketlab.courses.membership import is_taken
from marketlab.courses.models import Assignment, Member


class AllowanceForm(forms.Form):
    assignment = forms.ModelChoiceField(Assignment.objects.none(), label=_("Assignment"))
    due = DueField(_("Their own due date"), required=False)
    is_excused = forms.BooleanField(label=_("Excuse them from it"), required=False)

    def __init__(self, member: Member, data: Any) -> None:
        super().__init__(data)
        self.member = member
        self.fields["assignment"].queryset = member.course.assignments.all()  # type: ignore[attr-defined]

    def clean(self) -> None:
        assignment, due = self.cleaned_data.get("assignment"), self.cleaned_data.get("due")
        if assignment and due and due < assignment.due:
            self.add_error("due", _("That is before the class's due date. Choose a later one."))

    def save(self) -> None:
        terms = dict(self.cleaned_data)
        self.member.allowances.update_or_create(assignment=terms.pop("assignment"), defaults=terms)


class MemberForm(forms.ModelForm):  # type: ignore[type-arg]
    name = TextField(_("Name"))
    student_id = TextField(_("Student ID"), required=False)
    email = TextField(_("Email"), required=False)
    section = TextField(_("Section"), required=False)

    class Meta:
        model = Member
        fields = ("name", "student_id", "email", "section")

    def clean_student_id(self) -> str:
        """Importing matches by id, so no two on the roster may share one."""
        member, typed = self.instance, str(self.cleaned_data["student_id"])
        others = member.course.members.filter(is_on_roster=True).exclude(pk=member.pk)
        if member.is_on_roster and is_taken(others, "student_id", typed):
            raise forms.ValidationError(_("Another student on the roster has that ID."))
        return typed


class JoinForm(forms.Form):
    name = TextField(
        _("Your full name"),
        help_text=_("Only your instructor sees it."),
        widget=forms.TextInput({"autocomplete": "name"}),
    )
    student_id = TextField(_("Student ID, if you have one"), required=False)


class CodeField(forms.CharField):
    def __init__(self, label: Any, help_text: Any) -> None:
        attributes = {"class": "code-input", "autocapitalize": "characters", "autocomplete": "off"}
        widget = forms.TextInput(attributes | {"spellcheck": "false"})
        super().__init__(label=label, help_text=help_text, max_length=30, widget=widget)


class ClaimForm(forms.Form):
    claim = CodeField(
        _("Claim code"), _("Your instructor gives each student their own. It works once.")
    )


class ProgressForm(forms.Form):
    progress = CodeField(
        _("Progress code"),
        _("Look in your screenshots, or at the foot of the course on a device that knows you."),
    )
