"""What the sender of a command is told. Each function gives "" where the usual answer will do."""

from django.utils.translation import gettext as _

from engines.messages import Cancelled, NothingToCancel, Refused, Side
from engines.optimark import events
from engines.optimark.play import messages as refusals
from engines.optimark.play.settings import Settings
from engines.simulation.messages import Entry, NotYourOrder
from marketlab.kit.money import DOLLARS, per_share
from marketlab.markets.optimark.labels import full


def accepted(entry: Entry, settings: Settings) -> str:
    match entry.events:
        case [events.ProfileEntered()]:
            return _("Sent. Now wait for the cycle.")
        case [Cancelled(), events.ProfileEntered()] if settings.entry_by_lot:
            return _("Replaced. Now wait for the cycle.")
        case [Cancelled(), events.ProfileEntered()]:
            return _("Replaced. The new profile is last in line.")
        case [Cancelled()]:
            return _("The profile is withdrawn.")
        case [events.QuoteSet(bid=bid, ask=ask)]:
            facts = {"bid": per_share(bid, DOLLARS), "ask": per_share(ask, DOLLARS)}
            return _("The public bid is now %(bid)s, and the offer %(ask)s.") % facts
        case [events.CycleStarted(), *_stages]:
            return _("The cycle has run.")
    return ""


def refused(refusal: Refused) -> str:
    match refusal:
        case NotYourOrder() | NothingToCancel():
            return _("You have no profile to withdraw.")
        case refusals.OrderFinished():
            return _("Your order is finished, so there is nothing left to trade.")
        case refusals.NotYourKindOfProfile(side=Side.BUY):
            return _("Your order is to buy, so send a buying profile of class customer.")
        case refusals.NotYourKindOfProfile():
            return _("Your order is to sell, so send a selling profile of class customer.")
        case refusals.BlankProfile(left=left):
            return _(
                "That accepts nothing. Tap a ready-made profile, or paint a size up to %(left)s."
            ) % {"left": full(left)}
        case refusals.ProfileUnchanged():
            return _("That profile is already in, and it keeps its place in line.")
        case refusals.PriceOffGrid(lowest=lowest, highest=highest):
            facts = {"lowest": per_share(lowest, DOLLARS), "highest": per_share(highest, DOLLARS)}
            return _("Use prices from %(lowest)s to %(highest)s.") % facts
        case refusals.SizeOffGrid(step=step, largest=largest):
            facts = {"step": full(step), "largest": full(largest)}
            return _("Use sizes in steps of %(step)s, up to %(largest)s.") % facts
        case refusals.TooManyRegions(most=most):
            return _("Draw something simpler: the limit is %(most)s regions.") % {"most": most}
        case refusals.TooManyPieces(count=count, most=most):
            return _(
                "Your Yes squares make %(count)s separate steps or blocks, and this market"
                " allows %(most)s. Join some up, or paint them Maybe."
            ) % {"count": count, "most": most}
    return ""
