"""Why a command was refused, and what would be accepted."""

from django.utils.translation import gettext as _

from engines import primex as px
from engines.messages import IdInUse, Refused
from engines.primex import refusals as no
from marketlab.kit.money import money
from marketlab.kit.narrator import Narrator
from marketlab.markets.primex.words.phrases import CURRENCY, by_side, cents, listed


def remedy(words: Narrator[px.Setup], refusal: Refused) -> str:
    """Empty for a refusal that all markets share."""
    extra: dict[str, object] = {}
    match refusal:
        case IdInUse():
            text = _(
                "Give it a name that has not been used. PAMM, AWAY and auction numbers such as #1 "
                "are taken, and a cross also needs its name free with -buy and -sell added."
            )
        case no.PriceNotAllowed():
            text = _("A price must be in whole cents, from %(lowest)s to %(highest)s.")
        case no.TooSmall():
            text = _('The value of "%(field)s" must be %(smallest)s or more.')
        case no.QuoteCrossed():
            text = _("The bid may not be above the ask, so it can be at most %(highest_bid)s.")
        case no.SizeOutOfRange():
            text = _("The size must be from %(smallest)s to %(largest)s shares.")
        case no.BlockTooSmall():
            text = _("A block match or a clean cross needs %(smallest)s shares or more.")
        case no.ExposureNotAllowed(allowed_seconds=(0,)):
            text = _("An order with a limit price cannot wait. Give it 0 seconds, or no price.")
        case no.ExposureNotAllowed(allowed_seconds=allowed):
            text = _("Choose one of these waits, in seconds: %(allowed)s.")
            extra = {"allowed": listed(allowed)}
        case no.LimitOutsideQuote(side=side) | no.WorseThanQuote(side=side):
            buying = _("A buyer must offer at least the bid, %(bound)s.")
            text = by_side(side, buying, _("A seller may want at most the ask, %(bound)s."))
        case no.PammOnly():
            text = _("Only a market maker (a PAMM) may do this, and %(trader)s is not one.")
        case no.OptionsClash():
            text = _("Choose just one: a minimum improvement, a match or a guarantee.")
        case no.MinimumOnPrincipalOrder():
            text = _("A market maker trading for itself may not ask for a minimum improvement.")
        case no.GuaranteeUnclear():
            text = _("A guarantee needs either a quantity or a multiple, but not both.")
        case no.IndicationTooSmall(offset=None):
            text = _("A go-along needs %(smallest)s shares or more.")
        case no.IndicationTooSmall(offset=0):
            text = _("A PRI at the quote needs %(smallest)s shares or more.")
        case no.IndicationTooSmall():
            text = _("A PRI that beats the quote by %(offset)s needs %(smallest)s shares or more.")
        case no.PassesOppositeQuote(largest_offset=largest):
            text = _("Its price would pass the other side of the quote. Offer at most %(cents)s.")
            extra = {"cents": cents(largest)}
        case no.DaysNotAllowed(allowed_days=allowed):
            text = _("Choose one of these lengths, in days: %(allowed)s.")
            extra = {"allowed": listed(allowed)}
        case no.ResponseUnclear():
            text = _('Give a quantity with either an offset or a price, or else just "all".')
        case no.NoSuchAuction():
            text = _("No auction is open for %(order)s. Respond to one that is still running.")
        case no.CreditLimitPassed():
            text = _(
                "It would take the day's buys and sells of %(trader)s past a credit limit of "
                "%(limit)s. There is room for %(room)s."
            )
        case no.ClearingLimitPassed():
            text = _(
                "It would take the day's buys and sells of the firm %(firm)s past a clearing limit "
                "of %(limit)s. There is room for %(room)s."
            )
        case no.LimitNotAllowed(highest=highest):
            text = _("A limit must be from $0 to %(highest)s.")
            extra = {"highest": money(highest, CURRENCY)}
        case no.NoSuchFirm():
            text = _("No firm is called %(firm)s. Name one from the set-up.")
        case no.TooManyOpen():
            text = _(
                "A trader may have %(per_trader)s orders and indications open, and the market "
                "%(in_all)s. Cancel one, or wait for one to end."
            )
        case no.TooManyTrades():
            text = _("This market has reached its limit of %(limit)s trades. Start a new one.")
        case _:
            return ""
    return words.say(refusal, text, **extra)
