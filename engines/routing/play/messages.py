"""The refusals that the game adds to the market's."""

from engines.messages import Refused
from engines.routing.play.settings import Ways


class OnlyCashBuys(Refused, frozen=True):
    pass


class NotThisWay(Refused, frozen=True):
    allowed: Ways


class OrdersUsedUp(Refused, frozen=True):
    limit: int


class NothingLeftToBuy(Refused, frozen=True):
    shares: int
