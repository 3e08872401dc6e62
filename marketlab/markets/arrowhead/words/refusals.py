"""Sentences for why a command was refused, and what would be accepted."""

from django.utils.translation import gettext_lazy as _

from engines import arrowhead as tse
from engines.messages import Refused
from marketlab.kit.types import Text

_MISSING_FEATURES = {
    tse.Feature.IOC: _(
        "Immediate-or-cancel orders need the rules of 2024. Leave out the condition."
    ),
    tse.Feature.PRECLOSE: _("Pre-closing needs the rules of 2024. Go straight to the close."),
}
_REMEDIES: dict[type[Refused], Text] = {
    tse.NotWholeUnits: _("The quantity must be %(unit)s or a whole multiple of that."),
    tse.OffTick: _(
        "Prices here move in steps of %(tick)s. The nearest are %(below)s and %(above)s."
    ),
    tse.OutsideDailyLimits: _("Today's prices must be from %(lower)s to %(upper)s."),
    tse.FunariNeedsPrice: _("A funari order starts as a limit order, so give it a price."),
    tse.IocBeforeOpen: _(
        "Nothing can trade at once before the open. Wait, or leave out the condition."
    ),
    tse.OpeningOver: _(
        "The opening auction is over. Leave out the condition, or enter the order before a session "
        "opens."
    ),
    tse.MarketClosed: _("The day is over. Orders are taken only until the close."),
    tse.NothingToAmend: _("Nothing named %(id)s is open. Only an open order can be changed."),
    tse.EmptyAmendment: _("Give a new price, a smaller quantity, or both."),
    tse.QuantityIncrease: _(
        "An order can only shrink, and this one has %(remaining)s left. For more, enter a new "
        "order."
    ),
}


def remedy(refusal: Refused) -> Text:
    """Empty for a refusal that every market has."""
    match refusal:
        case tse.NotInTheseRules(feature=feature):
            return _MISSING_FEATURES[feature]
        case tse.WrongPhase(possible=()):
            return _("The day is over, and no step follows the close.")
        case tse.WrongPhase():
            return _("That step cannot come now. These can: %(possible)s.")
    return _REMEDIES.get(type(refusal), "")
