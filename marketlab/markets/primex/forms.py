"""What the customer, the crowd and the market maker can do."""

from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from engines import primex as px
from engines.messages import Command, Side
from engines.primex.rules import DEFAULT_EXPOSURE_SECONDS, EXPOSURE_SECONDS, PRI_DAYS
from marketlab.kit.actions import NameField, SideField, StepAction
from marketlab.kit.types import Text
from marketlab.web.forms import NumberField, Segmented, WholeNumberField


class RoleAction(StepAction):
    """Done by whoever the learner is playing. The page fills in the name."""

    id_stem: ClassVar[Text] = ""
    """The start of the entry's id. By default that is the trader's name, which would mislead
    where a market maker enters something for a customer."""

    trader = NameField(label=_("Your name"), widget=forms.HiddenInput)

    def arguments(self) -> dict[str, Any]:
        """The fields of the command, with a fresh id."""
        stem = str(self.id_stem or self.cleaned_data["trader"])
        return {**self.cleaned_data, "id": self.free_id(stem)}


class OrderAction(RoleAction):
    name = "order"
    button = _("Send the order")
    folded = ("price", "min_improvement", "capacity", "route", "professional")

    side = SideField(initial=Side.SELL)
    quantity = WholeNumberField(label=_("Shares"), initial=1000)
    seconds = forms.TypedChoiceField(
        label=_("Seconds to wait"),
        choices=[(seconds, seconds) for seconds in EXPOSURE_SECONDS],
        coerce=int,
        initial=DEFAULT_EXPOSURE_SECONDS,
    )
    price = NumberField(
        label=_("Limit price ($)"),
        required=False,
        help_text=_("The worst price you accept. Needs a wait of 0 seconds."),
    )
    min_improvement = WholeNumberField(
        label=_("At least (¢)"),
        required=False,
        help_text=_("Turn down offers that beat the quote by less."),
    )
    capacity = forms.TypedChoiceField(
        label=_("Sent as"),
        choices=[
            (px.Capacity.AGENCY.value, _("Agent")),
            (px.Capacity.RISKLESS.value, _("Riskless principal")),
            (px.Capacity.PRINCIPAL.value, _("Principal")),
        ],
        coerce=px.Capacity,
        empty_value=px.Capacity.AGENCY,
        required=False,
        help_text=_("A principal trades for itself."),
    )
    route = forms.BooleanField(label=_("Send what is left to the public market"), required=False)
    professional = forms.BooleanField(label=_("The customer is a professional"), required=False)

    def arguments(self) -> dict[str, Any]:
        arguments = super().arguments()
        return arguments | {"min_improvement": arguments["min_improvement"] or 0}

    def steps(self) -> list[Command]:
        return [px.Order(**self.arguments())]


class PammOrderAction(OrderAction):
    name = "pamm_order"
    button = _("Bring the order")
    id_stem = _("Client")
    field_order = ["side", "quantity", "seconds", "promise", "guaranteed"]

    promise = forms.ChoiceField(
        label=_("Your part in it"),
        choices=[
            (px.Match.TWO_CENT.value, _("Match any offer up to 2¢ better")),
            (px.Match.HALF.value, _("Share it half and half with the crowd")),
            (px.Match.BLOCK.value, _("Share a block of 10,000 or more")),
            ("quantity", _("Guarantee a number of shares")),
            ("multiple", _("Guarantee a multiple of the quote’s size")),
            ("", _("None")),
        ],
        initial=px.Match.TWO_CENT.value,
        required=False,
    )
    guaranteed = WholeNumberField(label=_("Shares or multiple guaranteed"), required=False)

    def clean_guaranteed(self) -> int | None:
        amount: int | None = self.cleaned_data["guaranteed"]
        if amount is None and self.cleaned_data.get("promise") in px.Guarantee.__struct_fields__:
            raise forms.ValidationError(_("Say how much you guarantee."))
        return amount

    def arguments(self) -> dict[str, Any]:
        arguments = super().arguments()
        promise, amount = arguments.pop("promise"), arguments.pop("guaranteed")
        if promise in px.Guarantee.__struct_fields__:
            return arguments | {"guarantee": px.Guarantee(**{promise: amount})}
        return arguments | {"match": px.Match(promise) if promise else None}


class RespondAction(RoleAction):
    name = "respond"
    button = _("Respond")
    folded = ("price", "all")

    order = forms.CharField(
        label=_("Auction"),
        max_length=64,
        widget=forms.HiddenInput,
        error_messages={"required": _("None is open. Play the customer and send an order first.")},
    )
    offset = WholeNumberField(label=_("Cents better"), initial=3, required=False)
    quantity = WholeNumberField(label=_("Shares"), initial=500, required=False)
    price = NumberField(label=_("A fixed price instead ($)"), required=False)
    all = forms.BooleanField(label=_("Take all of it at the quote instead"), required=False)

    def clean(self) -> None:
        given = self.cleaned_data
        if self.errors or given["all"]:
            return
        if given["quantity"] is None:
            self.add_error("quantity", _("Say how many shares you will trade."))
        if given["offset"] is None and given["price"] is None:
            self.add_error("offset", _("Say by how much you beat the quote. 0 matches it."))

    def steps(self) -> list[Command]:
        arguments = self.arguments()
        if arguments["all"]:
            arguments |= {"quantity": None, "offset": None, "price": None}
        elif arguments["price"] is not None:
            arguments["offset"] = None
        return [px.Respond(**arguments)]


class PriAction(RoleAction):
    name = "pri"
    button = _("Leave the offer")
    folded = ("per_auction", "days")

    side = SideField()
    offset = WholeNumberField(label=_("Cents better"), initial=3)
    quantity = WholeNumberField(label=_("Shares"), initial=2000)
    per_auction = WholeNumberField(label=_("Most in one auction"), required=False)
    days = forms.TypedChoiceField(
        label=_("Days it stands"), choices=[(days, days) for days in PRI_DAYS], coerce=int
    )

    def steps(self) -> list[Command]:
        return [px.Pri(**self.arguments())]


class GoAlongAction(RoleAction):
    name = "go_along"
    button = _("Leave the go-along")

    side = SideField()
    quantity = WholeNumberField(label=_("Shares"), initial=10_000)

    def steps(self) -> list[Command]:
        return [px.GoAlong(**self.arguments())]


class WatchAction(RoleAction):
    name = "watch"
    button = _("Change the watch list")

    watching = forms.TypedChoiceField(
        label=_("Be told of this stock’s auctions"),
        choices=[("yes", _("Yes")), ("no", _("No"))],
        coerce=lambda answer: answer == "yes",
        initial="no",
        widget=Segmented,
    )

    def steps(self) -> list[Command]:
        return [px.Watch(**self.cleaned_data)]


class CrossAction(RoleAction):
    name = "cross"
    button = _("Cross them")
    id_stem = _("Block")

    quantity = WholeNumberField(
        label=_("Shares to cross"),
        initial=10_000,
        help_text=_("One of your customers buys from another, halfway between bid and ask."),
    )

    def steps(self) -> list[Command]:
        return [px.Cross(**self.arguments())]


class DivertAction(RoleAction):
    name = "divert"
    button = _("Fill it outside Primex")

    quantity = WholeNumberField(
        label=_("Shares in the order"),
        initial=500,
        help_text=_("You must send Primex 80% of your orders of 1,099 shares or fewer."),
    )

    def steps(self) -> list[Command]:
        return [px.Divert(**self.cleaned_data)]
