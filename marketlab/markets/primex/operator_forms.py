"""The market operator's actions: moving the quote, setting limits, ending the day, the set-up."""

from functools import partial

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.translation import gettext_lazy as _
from msgspec.structs import replace

from engines import primex as px
from engines.messages import Command
from marketlab.kit.actions import Action, Change, NameField, SetupAction, StepAction
from marketlab.web.forms import AmountField, NumberField, WholeNumberField


class QuoteFields(forms.Form):
    bid = NumberField(label=_("Bid ($)"), initial="20.20")
    ask = NumberField(label=_("Ask ($)"), initial="20.25")
    bid_size = WholeNumberField(label=_("Shares at the bid"), initial=1000)
    ask_size = WholeNumberField(label=_("Shares at the ask"), initial=1000)


class QuoteAction(QuoteFields, StepAction):
    name = "quote"
    button = _("Move the quote")
    folded = ("bid_size", "ask_size")

    def steps(self) -> list[Command]:
        return [px.Quote(**self.cleaned_data)]


_limit_field = partial(AmountField, required=False, help_text=_("Empty for no limit."))


class CreditLimitAction(StepAction):
    name = "credit_limit"
    button = _("Set the trader’s limit")

    trader = NameField(label=_("Trader"))
    limit = _limit_field(label=_("Credit limit ($)"))

    def steps(self) -> list[Command]:
        return [px.SetCreditLimit(**self.cleaned_data)]


class ClearingLimitAction(StepAction):
    name = "clearing_limit"
    button = _("Set the firm’s limit")

    firm = NameField(label=_("Firm"))
    limit = _limit_field(label=_("Clearing limit ($)"))

    def steps(self) -> list[Command]:
        return [px.SetClearingLimit(**self.cleaned_data)]


class EndDayAction(StepAction):
    name = "end_day"
    button = _("End the day")

    def steps(self) -> list[Command]:
        return [px.EndDay()]


class MemberAction(Action):
    """Names a trader in the set-up, and runs the same steps again."""

    name = "member"
    button = _("Apply to this run")

    trader = NameField(label=_("Trader"))
    firm = NameField(label=_("Firm"), required=False, empty_value=None)
    pamm = forms.BooleanField(label=_("Is a market maker (PAMM)"), required=False)
    months_as_pamm = WholeNumberField(
        label=_("Months as one"), initial=6, validators=[MinValueValidator(0)]
    )

    def change(self) -> Change:
        setup = self.scenario.setup
        assert isinstance(setup, px.Setup)
        profile = dict(self.cleaned_data)
        name = profile.pop("trader")
        traders = setup.traders | {name: replace(setup.traders.get(name, px.Trader()), **profile)}
        changed = replace(self.scenario, setup=replace(setup, traders=traders))
        return Change(changed, len(changed.steps))


class PrimexSetupAction(QuoteFields, SetupAction):
    pamm_fee_share = NumberField(
        label=_("Market maker’s share of fees"),
        required=False,
        validators=[MinValueValidator(0), MaxValueValidator(1)],
        help_text=_("From 0 to 1. Empty for one third."),
    )
