"""Why a command was refused, and what would be accepted."""

from django.utils.translation import gettext as _

from engines.messages import Refused
from engines.optimark import Setup, refusals
from marketlab.kit.narrator import Narrator


def remedy(words: Narrator[Setup], refusal: Refused) -> str:
    """Empty for a refusal that all markets share."""
    if not (text := _rule(refusal)):
        return ""
    place = _("See region %(region)s.") if words.facts(refusal).get("region") else ""
    return words.say(refusal, text, place)


def _rule(refusal: Refused) -> str:
    match refusal:
        case refusals.PriceOutOfRange():
            return _("%(price)s is not a possible price. Use one from %(lowest)s to %(highest)s.")
        case refusals.OffTick():
            return _("The price %(price)s falls between two ticks. Use %(below)s or %(above)s.")
        case refusals.SizeOutOfRange():
            return _("%(size)s is not a possible size. Use from %(smallest)s to %(largest)s.")
        case refusals.OddLot():
            return _(
                "Sizes go up in hundreds, so %(size)s will not do. Use %(below)s or %(above)s."
            )
        case refusals.MinAboveMax():
            return _("The minimum, %(min)s, is above the maximum. Use %(max)s or fewer.")
        case refusals.PriorityOffScale():
            return _("%(priority)s is not a priority. Use one from 0 to 1, in steps of 0.1.")
        case refusals.RegionCountOutOfRange():
            return _("A profile needs from 1 to %(most)s regions, and this has %(count)s.")
        case refusals.ClassReserved():
            return _("The class cqs is kept for the public quote. Use book, customer or principal.")
        case refusals.TooManyProfiles():
            return _("The market holds at most %(most)s open profiles. Cancel one first.")
        case refusals.QueuesFull():
            return _(
                "Its priority-1 sizes need %(count)s places in line, and only %(most)s are free."
                " Draw it in fewer pieces, or cancel another profile."
            )
        case refusals.MarketClosed():
            return _("The market is closed. Start the next day first.")
        case refusals.AlreadyOpen():
            return _("The market is open already. End this day first.")
    return ""
