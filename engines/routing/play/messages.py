"""The commands, events and refusals that the game adds to the market's."""

from engines.messages import Command, Event, Refused
from engines.routing.play.offers import Offer
from engines.routing.play.settings import Ways


class BeginTurn(Command, frozen=True):
    """The dealers' new offers stand. With `shares`, a client's order for `turns` turns begins."""

    shares: int = 0
    turns: int = 1
    is_seller_due: bool = False


class CloseClientOrder(Command, frozen=True):
    pass


class TurnBegan(Event, frozen=True):
    """`offers` include the dark pool's, so this is for the debrief and never for a view."""

    order_number: int
    shares: int
    is_last: bool
    offers: tuple[Offer, ...]
    is_normal: bool
    """Whether everything was open and nothing was slow."""


class ClientOrderClosed(Event, frozen=True):
    unbought: dict[str, int]
    """The shares for which each customer is charged."""


class NoClientOrder(Refused, frozen=True):
    pass


class TradingStopped(Refused, frozen=True):
    pass


class OffersJustChanged(Refused, frozen=True):
    pass


class OneOrderPerTurn(Refused, frozen=True):
    pass


class OnlyCashBuys(Refused, frozen=True):
    pass


class NotThisWay(Refused, frozen=True):
    allowed: Ways


class OrdersUsedUp(Refused, frozen=True):
    limit: int


class NothingLeftToBuy(Refused, frozen=True):
    shares: int
