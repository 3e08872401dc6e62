"""The context of picture.html, which draws each offer as a market stall."""

from typing import NamedTuple

from marketlab.kit.timeline import Moment
from marketlab.kit.types import Context
from posted_price.forms import BuyAction
from posted_price.messages import Offer, Setup, View


class Stall(NamedTuple):
    offer: Offer
    is_cheapest: bool
    is_active: bool
    """Whether the latest event was about this offer."""

    @property
    def shelf(self) -> list[bool]:
        """For each share of the offer, whether it is still for sale."""
        return [True] * self.offer.left + [False] * self.offer.sold

    @property
    def buy_one(self) -> dict[str, object]:
        """What its button sends to the sandbox."""
        return {"action": BuyAction.name, "offer": self.offer.id, "quantity": 1}


def stalls(view: View, active: tuple[str, ...] = ()) -> list[Stall]:
    cheapest = view.cheapest
    return [
        Stall(offer, offer.left > 0 and offer.price == cheapest, offer.id in active)
        for offer in view.offers
    ]


def picture(moment: Moment[Setup, View]) -> Context:
    active = moment.events[-1].named_ids if moment.events else ()
    return {"stalls": stalls(moment.after, active), "shows_ids": True}
