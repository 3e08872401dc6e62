"""Form fields and rendering that every app shares."""

from decimal import Decimal
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext_lazy as _

from engines.errors import InputError
from engines.scenario.fields import MAX_NUMBER
from marketlab.web.errors import explain
from marketlab.web.numbers import DECIMALS, MAX_TYPED_LENGTH, THOUSANDS, read_number


class Renderer(TemplatesSetting):
    form_template_name = "parts/form.html"
    field_template_name = "parts/field.html"


class Segmented(forms.RadioSelect):
    """A few choices side by side, as one control."""

    template_name = "parts/segmented.html"


class NumberField(forms.Field):
    """An exact decimal, typed in any way that `read_number` reads."""

    input_mode = "decimal"
    near = DECIMALS
    default_error_messages = {
        "invalid": _("Type a number, such as 101, 50.375 or 50 3/8."),
        "too_large": _("Type a number no larger than %(limit)s."),
    }

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"inputmode": self.input_mode, "autocomplete": "off", "maxlength": MAX_TYPED_LENGTH}

    def to_python(self, value: Any) -> Decimal | int | None:
        if value is None or not str(value).strip():
            return None
        try:
            number = read_number(str(value), self.near)
        except InputError as error:
            raise forms.ValidationError(explain(error), "ambiguous") from None
        if number is None:
            raise forms.ValidationError(self.error_messages["invalid"], "invalid")
        if abs(number) > MAX_NUMBER:
            raise forms.ValidationError(
                self.error_messages["too_large"], "too_large", {"limit": f"{MAX_NUMBER:,}"}
            )
        return number


class AmountField(NumberField):
    """A number that runs to thousands and never has three decimals, such as a price in yen."""

    near = THOUSANDS


class WholeNumberField(AmountField):
    input_mode = "numeric"
    default_error_messages = {"invalid": _("Type a whole number, such as 100 or 10,000.")}

    def to_python(self, value: Any) -> int | None:
        number = super().to_python(value)
        if number is None:
            return None
        if number != int(number):
            raise forms.ValidationError(self.error_messages["invalid"], "invalid")
        return int(number)


def error_sentences(form: forms.BaseForm) -> list[str]:
    """Every error of a form, each naming its field, for a form that is not drawn again."""
    return [
        f"{form[name].label}: {error}" if name in form.fields else str(error)
        for name, errors in form.errors.items()
        for error in errors
    ]
