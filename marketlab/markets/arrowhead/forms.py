"""What a learner can do in the Tokyo sandbox."""

from itertools import count
from typing import Any

from django import forms
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from engines import arrowhead as tse
from engines.messages import Command
from engines.scenario import Scenario
from marketlab.kit.actions import Action, Change, NameField, SetupAction, SideField, StepAction
from marketlab.kit.registry import market_named
from marketlab.markets.arrowhead.fields import RulesField
from marketlab.markets.arrowhead.timers import wait_until
from marketlab.web.forms import AmountField, Segmented, WholeNumberField

MAX_PAUSES_PLAYED = 50
USUAL_UNITS = 10
PAMPHLET_BOOKS = ("crawl", "jump", "stop-at-k")
PHASE_STEPS = {
    "open": (tse.Open, _("Open")),
    "lunch": (tse.Lunch, _("Lunch")),
    "preclose": (tse.Preclose, _("Pre-close")),
    "close": (tse.Close, pgettext_lazy("a trading session", "Close")),
    "halt": (tse.Halt, _("Halt")),
    "resume": (tse.Resume, _("Resume")),
}


class TradingAction(StepAction):
    """Sends one command. If a sweep pauses, as in 2009, it adds waits until the sweep is over."""

    def command(self) -> Command:
        raise NotImplementedError

    def steps(self) -> list[Command]:
        steps, market = [self.command()], self.scenario.new_market()
        for step in (*self.scenario.steps, *steps):
            market.apply(step)
        while len(steps) <= MAX_PAUSES_PLAYED and (due_ms := market.view().paused_until_ms):
            steps.append(wait_until(due_ms, market))
            market.apply(steps[-1])
        return steps


class OrderAction(TradingAction):
    name = "order"
    button = _("Send the order")
    folded = ("condition", "trader")

    side = SideField()
    quantity = WholeNumberField(label=_("Shares"))
    price = AmountField(
        label=_("Price in yen"),
        required=False,
        widget=forms.TextInput({"placeholder": _("Any (market)")}),
    )
    condition = forms.TypedChoiceField(
        label=_("Condition"),
        required=False,
        coerce=tse.Condition,
        empty_value=None,
        choices=[
            ("", _("None")),
            (tse.Condition.ON_OPEN.value, _("Opening auction only")),
            (tse.Condition.ON_CLOSE.value, _("Closing auction only")),
            (tse.Condition.FUNARI.value, _("Any price at the close (funari)")),
            (tse.Condition.IOC.value, _("Immediate or cancel")),
        ],
    )
    trader = NameField(label=_("Broker"), required=False, empty_value=None)

    def __init__(self, scenario: Scenario, *args: Any, **kwargs: Any) -> None:
        super().__init__(scenario, *args, **kwargs)
        self.initial["quantity"] = USUAL_UNITS * self.trading_unit()

    def trading_unit(self) -> int:
        assert isinstance(self.scenario.setup, tse.Setup)
        return self.scenario.setup.unit

    def command(self) -> Command:
        used = {step.named_id for step in self.scenario.steps}
        names = (gettext("Your order %(number)s") % {"number": number} for number in count(1))
        return tse.Order(next(name for name in names if name not in used), **self.cleaned_data)


class AmendAction(TradingAction):
    name = "amend"
    button = _("Change it")

    id = forms.CharField(label=_("Name of the order"), max_length=64, strip=False)
    price = AmountField(label=_("New price"), required=False)
    quantity = WholeNumberField(label=_("Shares to keep"), required=False)

    def command(self) -> Command:
        return tse.Amend(**self.cleaned_data)


class PhaseAction(StepAction):
    name = "phase"
    step = forms.ChoiceField(choices=[(key, label) for key, (_type, label) in PHASE_STEPS.items()])

    def steps(self) -> list[Command]:
        return [PHASE_STEPS[self.cleaned_data["step"]][0]()]


class PamphletAction(Action):
    """Lays out one of the pamphlet's books, and sends its market buy."""

    name = "pamphlet"
    book = forms.ChoiceField(choices=[(slug, slug) for slug in PAMPHLET_BOOKS])

    def change(self) -> Change:
        scenario = market_named("arrowhead").scenario(self.cleaned_data["book"])
        orders = [at for at, step in enumerate(scenario.steps) if isinstance(step, tse.Order)]
        return Change(scenario, orders[-1])


class TokyoSetupAction(SetupAction):
    rules = RulesField()
    base_price = AmountField(label=_("Base price"), help_text=_("Yesterday's close, in yen."))
    unit = WholeNumberField(label=_("Trading unit"), help_text=_("The smallest order, in shares."))
    ticks = forms.TypedChoiceField(
        label=_("Price steps"),
        coerce=tse.Ticks,
        widget=Segmented,
        choices=[
            (tse.Ticks.STANDARD.value, _("Standard")),
            (tse.Ticks.SMALL.value, _("Fine (2024 only)")),
        ],
    )
    phase = forms.TypedChoiceField(
        label=_("The run starts"),
        coerce=tse.Start,
        widget=Segmented,
        choices=[
            (tse.Start.PREOPEN.value, _("Before the open")),
            (tse.Start.CONTINUOUS.value, _("In the afternoon")),
        ],
    )
