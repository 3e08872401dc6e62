"""The sandbox: its actions, its gallery, and the events that get a frame of their own."""

from django.utils.translation import gettext_lazy as _

from engines.messages import Event
from engines.optimark import events
from marketlab.kit.manifest import Example, Sandbox
from marketlab.markets.optimark.forms import ACTIONS
from marketlab.markets.optimark.picture import picture
from marketlab.markets.optimark.stage import stage

GALLERY = (
    Example(
        "four-traders",
        _("Join four hidden traders"),
        _("Paint the prices and sizes that you would accept, add your profile, and run a cycle."),
        5,
    ),
    Example(
        "example-1-a",
        _("One seller gathers four buyers"),
        _("Press Play to watch S stack up 100,000 shares, then look for a better price."),
        5,
    ),
    Example(
        "example-1-bbba",
        _("Three failures, the same result"),
        _("S came last, so each buyer gets a turn first. Step through to see why each one fails."),
        5,
    ),
    Example(
        "example-2-bb",
        _("The order of entry decides"),
        _("A took all of S's minimum, and the others got nothing. Now drag S to the front."),
        6,
    ),
    Example(
        "meeting-halfway",
        _("Meeting halfway"),
        _("No price suits both perfectly. Step until negotiation multiplies their priorities."),
        2,
    ),
    Example(
        "earlier-profile-gets-the-improvement",
        _("It pays to be first"),
        _("B would pay 51 but got 50 1/2. Swap the two traders, and watch the price."),
        3,
    ),
    Example(
        "classes-and-an-odd-size",
        _("Class beats time"),
        _("Three sellers and the public offer ask the same price. Guess their order, then step."),
        5,
    ),
    Example(
        "maximums-shrink",
        _("What is left of a profile"),
        _("B has bought 10,000 shares. Step on to see its grid shrink before the next cycle."),
        3,
    ),
)


def is_beat(event: Event) -> bool:
    return not isinstance(event, events.Filled | events.LeftOver | events.Expired)


SANDBOX = Sandbox(
    is_beat=is_beat,
    picture=picture,
    stage=stage,
    actions=ACTIONS,
    gallery=GALLERY,
)
