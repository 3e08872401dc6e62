"""What a learner can do in the OptiMark sandbox."""

from typing import Any

import msgspec
from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from engines.messages import Command
from engines.optimark import Cycle, EndDay, Profile, ProfileClass, Quote, Region, StartDay
from engines.optimark.limits import LOT
from engines.scenario import Scenario
from marketlab.kit.actions import Action, Change, NameField, SetupAction, SideField, StepAction
from marketlab.markets.optimark.editor import RegionsField
from marketlab.web.forms import NumberField, WholeNumberField


class _EnterProfile(StepAction):
    button = _("Add this profile")
    folded = ("id", "cap", "class_", "trader")

    side = SideField()
    id = NameField(label=_("Name"), required=False)
    cap = WholeNumberField(label=_("Cap"), required=False, help_text=_("The most shares in all."))
    class_ = forms.TypedChoiceField(
        label=_("Class"),
        coerce=ProfileClass,
        required=False,
        empty_value=ProfileClass.CUSTOMER,
        initial=ProfileClass.CUSTOMER.value,
        choices=[
            (ProfileClass.BOOK.value, _("Book")),
            (ProfileClass.CUSTOMER.value, _("Customer")),
            (ProfileClass.PRINCIPAL.value, _("Principal")),
        ],
        help_text=_("Breaks ties: the specialist's book, then customers, then dealers."),
    )
    trader = NameField(
        label=_("Owner"), required=False, help_text=_("For a trader with several profiles.")
    )

    def regions(self) -> tuple[Region, ...]:
        raise NotImplementedError

    def steps(self) -> list[Command]:
        data = self.cleaned_data
        name, trader = data["id"] or self.free_id(gettext("Mine")), data["trader"] or None
        return [Profile(name, data["side"], self.regions(), data["class_"], data["cap"], trader)]


class PaintAction(_EnterProfile):
    name = "profile"
    painted = RegionsField()

    def regions(self) -> tuple[Region, ...]:
        regions: tuple[Region, ...] = self.cleaned_data["painted"]
        return regions


class TypeAction(_EnterProfile):
    """For a price or a size that is not on the grid."""

    name = "typed"
    button = _("Add this order")
    price = NumberField(label=_("Worst price"))
    priority = NumberField(label=_("Priority, 0 to 1"), initial=1)
    min = WholeNumberField(label=_("Fewest shares"), initial=LOT)
    max = WholeNumberField(label=_("Most shares"), initial="10,000")

    def regions(self) -> tuple[Region, ...]:
        return (Region(**{name: self.cleaned_data[name] for name in Region.__struct_fields__}),)


class QuoteAction(StepAction):
    name = "quote"
    button = _("Set the quote")
    bid = NumberField(label=_("Bid"), help_text=_("The best price to sell at elsewhere."))
    bid_size = WholeNumberField(label=_("Shares bid for"), initial="10,000")
    ask = NumberField(label=_("Offer"), help_text=_("The best price to buy at elsewhere."))
    ask_size = WholeNumberField(label=_("Shares offered"), initial="7,500")

    def __init__(self, scenario: Scenario, *args: Any, **kwargs: Any) -> None:
        super().__init__(scenario, *args, **kwargs)
        for step in scenario.steps:
            if isinstance(step, Quote):
                self.initial = msgspec.structs.asdict(step)

    def steps(self) -> list[Command]:
        return [Quote(**self.cleaned_data)]


class CycleAction(StepAction):
    name = "cycle"
    button = _("Run a cycle")

    def steps(self) -> list[Command]:
        return [Cycle()]


class EndDayAction(StepAction):
    name = "end_day"
    button = _("End the day")

    def steps(self) -> list[Command]:
        return [EndDay()]


class StartDayAction(StepAction):
    name = "start_day"
    button = _("Start the next day")

    def steps(self) -> list[Command]:
        return [StartDay()]


class ReorderAction(Action):
    """Runs the same steps with one profile entered in another's place."""

    name = "reorder"
    button = _("Move")
    id = forms.CharField(label=_("Profile"), max_length=64, strip=False)
    to = forms.CharField(label=_("New place"), max_length=64, strip=False)

    def clean(self) -> None:
        names = {step.id for step in self.scenario.steps if isinstance(step, Profile)}
        for name in set(self.cleaned_data.values()) - names:
            self.add_error(None, gettext("No profile is named %(id)s.") % {"id": name})

    def change(self) -> Change:
        profiles = [step for step in self.scenario.steps if isinstance(step, Profile)]
        names = [profile.id for profile in profiles]
        moved = profiles.pop(names.index(self.cleaned_data["id"]))
        profiles.insert(names.index(self.cleaned_data["to"]), moved)
        in_order = iter(profiles)
        steps = tuple(next(in_order) if isinstance(s, Profile) else s for s in self.scenario.steps)
        return Change(msgspec.structs.replace(self.scenario, steps=steps), len(steps))


class OptiMarkSetupAction(SetupAction):
    tick = NumberField(label=_("Tick"), help_text=_("The step between prices, such as 1/8."))
    interval_seconds = WholeNumberField(
        label=_("Seconds between cycles"),
        required=False,
        help_text=_("90 to 86,400. Leave it empty to run cycles yourself."),
    )


ACTIONS = (
    PaintAction,
    TypeAction,
    QuoteAction,
    CycleAction,
    EndDayAction,
    StartDayAction,
    ReorderAction,
    OptiMarkSetupAction,
)
