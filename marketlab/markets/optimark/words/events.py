"""What happened, in one sentence for each event."""

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from engines.messages import Event, Side, Traded
from engines.optimark import CQS, events


def headline(event: Event) -> str:
    """A sentence for `Narrator.say` to fill, or "" for an event that all markets share."""
    match event:
        case events.QuoteSet():
            return _("This public quote will take part in cycles under the name CQS.")
        case events.ProfileEntered(quantity=0):
            return _("%(id)s is accepted, but it allows no size at all and so cannot trade.")
        case events.ProfileEntered():
            return _("%(id)s waits, hidden, for a cycle.")
        case events.CycleStarted(scheduled=True):
            return _("Cycle %(number)s is due, and begins.")
        case events.CycleStarted():
            return _(
                "Cycle %(number)s begins with aggregation, in which one profile at a time, the"
                " attractor, gathers shares from many."
            )
        case events.NothingChanged():
            return _("Nothing has changed since the last cycle, which found no trade.")
        case events.QueuesRanked():
            return _("The sizes with priority 1 line up, keenest price first.")
        case events.AttractorFailed(side=Side.BUY):
            return _("%(id)s tries to buy %(sizes)s at %(price)s, and fails.")
        case events.AttractorFailed():
            return _("%(id)s tries to sell %(sizes)s at %(price)s, and fails.")
        case events.FailuresOmitted(count):
            return ngettext("%(count)s more try fails.", "%(count)s more tries fail.", count)
        case events.AttractorFilled(side=Side.BUY):
            return _("%(id)s tries to buy %(quantity)s at %(price)s, and finds them.")
        case events.AttractorFilled():
            return _("%(id)s tries to sell %(quantity)s at %(price)s, and finds takers.")
        case events.PriceImproved():
            return ngettext(
                "%(id)s can do %(ticks)s tick better: %(quantity)s at %(price)s.",
                "%(id)s can do %(ticks)s ticks better: %(quantity)s at %(price)s.",
                event.ticks,
            )
        case events.NoBetterPrice():
            return _("One tick better, at %(price)s, %(id)s could not trade its %(quantity)s.")
        case Traded():
            return _trade(event)
        case events.TradedThrough(side=Side.BUY):
            return _("That was a trade-through: a buyer who would pay over %(price)s got nothing.")
        case events.TradedThrough():
            return _("That was a trade-through: a seller who asks under %(price)s sold nothing.")
        case events.SplitWouldGain():
            return _("If it could trade at several prices, %(id)s would be $%(gain)s better off.")
        case events.NegotiationStarted():
            return _("Aggregation is over, and negotiation begins.")
        case events.Filled():
            return _("%(id)s is complete, having traded %(quantity)s.")
        case events.LeftOver():
            return _("%(id)s has traded %(traded)s, and stays open with %(remaining)s left.")
        case events.CycleEnded(volume=0):
            return _("Cycle %(number)s ends with no trade.")
        case events.CycleEnded():
            return _("Cycle %(number)s ends, with %(volume)s traded.")
        case events.Expired():
            return _("%(id)s lapses, with %(quantity)s unfilled.")
        case events.DayEnded():
            return _("The market closes.")
        case events.DayStarted():
            return _("The market opens.")
    return ""


def _trade(trade: Traded) -> str:
    if trade.buy == CQS:
        return _("The public bid (CQS) buys %(quantity)s from %(sell)s at %(price)s.")
    if trade.sell == CQS:
        return _("%(buy)s buys %(quantity)s from the public offer (CQS) at %(price)s.")
    if trade.buy and trade.sell:
        return _("%(buy)s buys %(quantity)s from %(sell)s at %(price)s.")
    if trade.buy:
        return _("%(buy)s buys %(quantity)s at %(price)s.")
    if trade.sell:
        return _("%(sell)s sells %(quantity)s at %(price)s.")
    return _("%(quantity)s change hands at %(price)s.")
