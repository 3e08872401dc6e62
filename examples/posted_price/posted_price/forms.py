"""What a learner can do in the sandbox. A form makes commands, and the engine judges them."""

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.translation import gettext_lazy as _

from engines.messages import Command
from marketlab.kit.actions import NameField, StepAction
from marketlab.web.forms import NumberField, WholeNumberField
from posted_price.messages import MAX_SHARES, Buy, Post

IN_RANGE = [MinValueValidator(1), MaxValueValidator(MAX_SHARES)]


class PostAction(StepAction):
    name = "post"
    heading = _("As a seller")
    button = _("Post the price")
    price = NumberField(label=_("Price, in dollars"), initial=11)
    quantity = WholeNumberField(label=_("Shares"), initial=5, validators=IN_RANGE)
    seller = NameField(label=_("Seller"), initial="D")

    def steps(self) -> list[Command]:
        data = self.cleaned_data
        return [Post(self.free_id(data["seller"]), data["price"], data["quantity"], data["seller"])]


class BuyAction(StepAction):
    name = "buy"
    heading = _("As a buyer")
    button = _("Buy")
    offer = forms.CharField(label=_("Stall"), initial="A")
    quantity = WholeNumberField(label=_("Shares"), initial=2, validators=IN_RANGE)

    def steps(self) -> list[Command]:
        data = self.cleaned_data
        return [Buy(self.free_id("Buyer"), data["offer"], data["quantity"])]
