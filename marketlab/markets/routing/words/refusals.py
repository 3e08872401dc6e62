"""Sentences for why a command was refused, and what would be accepted."""

from django.utils.translation import gettext_lazy as _

from engines import routing
from engines.messages import Refused
from marketlab.kit.types import Text

_REMEDIES: dict[type[Refused], Text] = {
    routing.VenueNotDirect: _("Customers cannot name %(venue)s. They can name: %(allowed)s."),
    routing.LimitOrdersOnly: _("%(venue)s takes only limit orders, so give a price."),
    routing.VenueDown: _("An outage has stopped %(venue)s. Wait, or use another venue."),
    routing.VenueHalted: _("The TSE's halt stops %(venue)s too. Wait until it is lifted."),
    routing.VenueClosed: _("%(venue)s is closed. Its hours are: %(hours)s."),
    routing.OrderTooLarge: _(
        "Counted at %(price)s a share it is worth %(value)s, and such an order may be worth at "
        "most %(cap)s. That allows up to %(most)s."
    ),
    routing.StillTravelling: _(
        "Parts of a routed order are on their way, and cannot be called back. Try again in "
        "%(wait_ms)s."
    ),
    routing.AlreadyDown: _("There is already an outage of %(system)s. It can only be ended."),
    routing.NotDown: _("There is no outage of %(system)s to end."),
    routing.DelayNotPossible: _("A delay runs from 0 to %(longest_ms)s, in steps of 0.001."),
    routing.TimeNotPossible: _(
        "Write a time of day such as 17:00. It cannot go back to before %(earliest_ms)s."
    ),
    routing.DayNotOver: _("Close the TSE's day first."),
}


def remedy(refusal: Refused) -> Text:
    """Empty for one of the TSE's own refusals."""
    return _REMEDIES.get(type(refusal), "")
