"""What a learner can do in the routing sandbox. The TSE's own forms are arrowhead's."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from msgspec.structs import replace

from engines import routing as sor
from engines.messages import Command, Record
from engines.prices import plain
from engines.routing import Router, System, Venue
from engines.routing.venues import DIRECT_VENUES
from engines.scenario import Scenario
from marketlab.kit.actions import Action, Change, SideField, StepAction
from marketlab.markets.arrowhead import forms as tse_forms
from marketlab.markets.routing.journey import CustomerOrder
from marketlab.markets.routing.replays import Way, is_travelling, waits_until_landed
from marketlab.markets.routing.words.names import WEEKDAYS
from marketlab.web.forms import AmountField, NumberField, WholeNumberField

_WAYS: dict[str, Way] = {way.value: way for way in (*Router, *DIRECT_VENUES)}
_BROKER_SYSTEMS = {
    System.ROUTERS: _("Both routers"),
    System.R_CROSS_ROUTER: _("The R-Cross router"),
    System.PRICE_FEED: _("The TSE's price feed"),
}
SYSTEM_CHOICES = [(system.value, _BROKER_SYSTEMS.get(system, system.value)) for system in System]


class VenueField(forms.TypedChoiceField):
    def __init__(self, **kwargs: Any) -> None:
        choices = [(venue.value, venue.value) for venue in Venue]
        super().__init__(label=_("Venue"), choices=choices, coerce=Venue, **kwargs)


class SendAction(Action):
    """A customer's order. The button that sends it gives its `way`."""

    name = "send"
    folded = ("credit", "next_day", "zero_plan")

    way = forms.TypedChoiceField(choices=[(way, way) for way in _WAYS], coerce=_WAYS.__getitem__)
    side = SideField()
    quantity = WholeNumberField(label=_("Shares"), initial=1000)
    price = AmountField(
        label=_("Limit in yen"),
        required=False,
        widget=forms.TextInput({"placeholder": _("Any price")}),
    )
    again = forms.BooleanField(label=_("Take back the last order first"), required=False)
    credit = forms.ChoiceField(
        label=_("Paid for with"),
        required=False,
        choices=[
            ("", _("Cash")),
            ("margin", _("Margin, opening")),
            ("margin_close", _("Margin, closing")),
        ],
    )
    next_day = forms.BooleanField(label=_("For the next day (one venue only)"), required=False)
    zero_plan = forms.BooleanField(label=_("No commission (one venue only)"), required=False)

    def __init__(self, scenario: Scenario, *args: Any, **kwargs: Any) -> None:
        super().__init__(scenario, *args, **kwargs)
        self.initial["again"] = True
        if orders := [step for step in scenario.steps if isinstance(step, CustomerOrder)]:
            last = orders[-1]
            price = last.price and plain(last.price)
            self.initial.update(side=last.side.value, quantity=last.quantity, price=price)

    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in super().main_fields() if field.name != "way"]

    def change(self) -> Change:
        is_retry = self.cleaned_data["again"]
        earlier, meanwhile = self._rewound() if is_retry else (list(self.scenario.steps), [])
        self.scenario = replace(self.scenario, steps=(*earlier, *meanwhile))
        order = self._order()
        steps, market = [*earlier, order, *meanwhile], self._market()
        for step in steps:
            market.apply(step)
        for wait in waits_until_landed(market, order.id):
            market.apply(wait)
            steps.append(wait)
        return Change(replace(self.scenario, steps=tuple(steps)), len(earlier), is_retry)

    def _market(self) -> sor.Routing:
        assert isinstance(self.scenario.setup, sor.Setup)
        return sor.Routing(self.scenario.setup)

    def _rewound(self) -> tuple[list[Command], list[Command]]:
        """The steps without the last order: those to go before the new one, and those that
        happened while its parts travelled, which the new one will have to race as well."""
        steps, market = self.scenario.steps, self._market()
        orders = [(at, step) for at, step in enumerate(steps) if isinstance(step, CustomerOrder)]
        if not orders:
            return list(steps), []
        index, last = orders[-1]
        earlier, meanwhile = list(steps[:index]), list[Command]()
        for step in steps[: index + 1]:
            market.apply(step)
        for step in steps[index + 1 :]:
            if step.named_id != last.id:
                (meanwhile if is_travelling(market, last.id) else earlier).append(step)
            market.apply(step)
        return earlier, meanwhile

    def _order(self) -> CustomerOrder:
        data, way = self.cleaned_data, self.cleaned_data["way"]
        fields = {key: data[key] for key in ("side", "quantity", "price")}
        fields["id"] = self.free_id(gettext("Your order"))
        if data["credit"]:
            fields[data["credit"]] = True
        if isinstance(way, Router):
            return sor.Route(router=way, **fields)
        return sor.Direct(
            venue=way, next_day=data["next_day"], zero_plan=data["zero_plan"], **fields
        )


class RestAction(StepAction):
    name = "rest"
    button = _("Place it")

    side = SideField(initial="sell")
    venue = VenueField()
    quantity = WholeNumberField(label=_("Shares"), initial=200)
    price = AmountField(label=_("Price in yen"))

    def steps(self) -> list[Command]:
        return [sor.Rest(self.free_id(gettext("Dealer")), **self.cleaned_data)]


class TseOrderAction(tse_forms.OrderAction):
    button = _("Send it to the TSE")

    def trading_unit(self) -> int:
        assert isinstance(self.scenario.setup, sor.Setup)
        return self.scenario.setup.unit

    def steps(self) -> list[Command]:
        return [self.command()]


class AmendAction(tse_forms.AmendAction):
    def steps(self) -> list[Command]:
        return [self.command()]


class OutageAction(StepAction):
    name = "outage"
    button = _("Do it")

    venue = forms.TypedChoiceField(
        label=_("What"),
        coerce=System,
        initial=System.ROUTERS.value,
        choices=SYSTEM_CHOICES,
    )
    step = forms.ChoiceField(
        label=_("Switch"), choices=[("outage", _("Off")), ("restore", _("Back on"))]
    )

    def steps(self) -> list[Command]:
        kind = sor.Outage if self.cleaned_data["step"] == "outage" else sor.Restore
        return [kind(self.cleaned_data["venue"])]


class DelayAction(StepAction):
    name = "delay"
    button = _("Set the delay")

    venue = VenueField()
    seconds = NumberField(label=_("Delay, 0 to 60 s"), initial="0.5")

    def steps(self) -> list[Command]:
        return [sor.Delay(**self.cleaned_data)]


class TimeAction(StepAction):
    name = "time"
    button = _("Go to that time")

    time = forms.CharField(label=_("Time of day"), max_length=8, initial="17:00")

    def steps(self) -> list[Command]:
        return [sor.SetTime(self.cleaned_data["time"])]


class NextDayAction(StepAction):
    name = "next_day"
    button = _("Go to the next day")

    def steps(self) -> list[Command]:
        return [sor.NextDay()]


class RoutingSetupAction(tse_forms.TokyoSetupAction):
    folded = ("unit", "max_distance", "time", "weekday", "phase")
    field_order = ("commission", "base_price", "low", "high")
    _PERCENTAGES = ("commission", "max_distance")

    rules = None  # type: ignore[assignment]  # always those of 2024
    commission = NumberField(label=_("Commission, %"), help_text=_("Of the value traded."))
    low = AmountField(label=_("Today's low"), required=False)
    high = AmountField(label=_("Today's high"), required=False)
    max_distance = NumberField(label=_("“Near” is within, %"))
    time = forms.CharField(label=_("Time of day"), max_length=8, required=False, empty_value=None)
    weekday = forms.TypedChoiceField(
        label=_("Weekday"),
        required=False,
        coerce=sor.Weekday,
        empty_value=None,
        choices=[("", _("Any")), *((day.value, name) for day, name in WEEKDAYS.items())],
    )

    def __init__(self, scenario: Scenario, *args: Any, **kwargs: Any) -> None:
        super().__init__(scenario, *args, **kwargs)
        for key in self._PERCENTAGES:
            self.initial[key] = plain(Decimal(self.initial[key]) * 100)

    def clean(self) -> None:
        for key in self._PERCENTAGES:
            if not 0 <= self.cleaned_data.get(key, 0) <= 100:
                self.add_error(key, _("Type a percentage from 0 to 100."))

    def setup(self) -> Record:
        shares = {key: self.cleaned_data[key] / 100 for key in self._PERCENTAGES}
        return replace(super().setup(), **shares)
