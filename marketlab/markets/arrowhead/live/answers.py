"""What the sender of a command is told."""

from decimal import Decimal

from django.utils.translation import gettext as _

from engines import arrowhead as tse
from engines.arrowhead.play import messages
from engines.messages import Cancelled, Event, NothingToCancel, Refused, Side
from marketlab.kit.money import YEN, money
from marketlab.kit.narrator import shares
from marketlab.markets.arrowhead.words import Words


class RoomWords(Words):
    """Writes "¥150" for "150 yen", as the live ladder does."""

    def price(self, value: Decimal) -> str:
        return money(value, YEN)


def confirmation(event: Event) -> str:
    """What became of the sender's own order or of an instructor's command. Otherwise empty."""
    match event:
        case tse.Rested(_id, side, None, quantity):
            sentence = (
                _("Your order to buy %(shares)s at any price is waiting.")
                if side is Side.BUY
                else _("Your order to sell %(shares)s at any price is waiting.")
            )
            return sentence % {"shares": shares(quantity)}
        case tse.Rested(_id, side, Decimal() as price, quantity):
            sentence = (
                _("Your order to buy %(shares)s at %(price)s or less is waiting.")
                if side is Side.BUY
                else _("Your order to sell %(shares)s at %(price)s or more is waiting.")
            )
            return sentence % {"shares": shares(quantity), "price": money(price, YEN)}
        case tse.Amended(_id, Decimal() as price):
            return _("Your order is now at %(price)s.") % {"price": money(price, YEN)}
        case Cancelled():
            return _("Your order is cancelled.")
        case tse.PhaseChanged(tse.Phase.HALTED):
            return _("Trading is halted. Orders still gather.")
        case tse.PhaseChanged():
            return _("The halt is over.")
        case messages.InjectedPulled(0):
            return _("You have no orders waiting.")
        case messages.InjectedPulled():
            return _("Your orders go at the clock's next second.")
    return ""


def objection(refusal: Refused) -> str:
    """Empty where the exchange's own sentence will do."""
    match refusal:
        case messages.WrongSideForRole(_id, Side.BUY):
            return _("In this round you can only buy.")
        case messages.WrongSideForRole():
            return _("In this round you can only sell.")
        case messages.BeforeClientOrder():
            return _("Your client's order arrives with the news. You can trade from then on.")
        case messages.BetweenPeriods():
            return _("Too late for those shares. Wait for your next ones.")
        case messages.BeyondValue(_id, side, worth):
            sentence = (
                _("A share is worth %(worth)s to you, so name a limit of %(worth)s or less.")
                if side is Side.BUY
                else _("A share is worth %(worth)s to you, so name a limit of %(worth)s or more.")
            )
            return sentence % {"worth": money(worth, YEN)}
        case messages.BeyondAllowance(_id, 0, 0):
            return _("You have traded all your shares.")
        case messages.BeyondAllowance(_id, 0):
            return _("All your shares are on order. Move or cancel an order instead.")
        case messages.BeyondAllowance(_id, free):
            return _("You can order at most %(shares)s more.") % {"shares": shares(free)}
        case tse.NothingToAmend() | NothingToCancel():
            return _("That order has already traded or been cancelled.")
        case tse.WrongPhase(phase=tse.Phase.HALTED):
            return _("Trading is already halted.")
        case tse.WrongPhase():
            return _("Trading is not halted, so there is nothing to resume.")
    return ""
