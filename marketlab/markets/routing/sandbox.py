"""The sandbox: its actions, its gallery, and the events that get a frame of their own."""

from django.utils.translation import gettext_lazy as _

from engines import routing as sor
from engines.messages import Event, Refused
from marketlab.kit.manifest import Example, Sandbox
from marketlab.markets.arrowhead.forms import PhaseAction
from marketlab.markets.routing import forms
from marketlab.markets.routing.picture import picture
from marketlab.markets.routing.stage import stage

_BEATS = (sor.Routed, sor.AwayTrade, sor.TseTrade, sor.PartMissed, sor.Receipt, Refused)
_QUOTES = 14
"""Most examples begin by laying out this many dealers' orders."""


def _is_beat(event: Event) -> bool:
    return isinstance(event, _BEATS)


SANDBOX = Sandbox(
    is_beat=_is_beat,
    picture=picture,
    stage=stage,
    actions=(
        forms.SendAction,
        forms.RestAction,
        forms.TseOrderAction,
        forms.AmendAction,
        forms.OutageAction,
        forms.DelayAction,
        forms.TimeAction,
        forms.NextDayAction,
        PhaseAction,
        forms.RoutingSetupAction,
    ),
    gallery=(
        Example(
            "seven-venues",
            _("One order, seven venues"),
            _(
                "Some sellers ask less than the Tokyo exchange (TSE) does. Press “Price router” "
                "to buy 1,000 shares, then try the other two ways."
            ),
            _QUOTES,
        ),
        Example(
            "price-of-free",
            _("The price of zero commission"),
            _("Press Play. This router charges nothing, but look at the offers that it skips."),
            _QUOTES,
        ),
        Example(
            "free-wins",
            _("When free is cheaper"),
            _("The same offers, but five times the commission. Press Play and compare the ways."),
            _QUOTES,
        ),
        Example(
            "missed-part",
            _("A part arrives too late"),
            _("J-Market is two seconds away, and its seller is about to leave. Press Play."),
            _QUOTES + 1,
        ),
        Example(
            "equal-prices",
            _("Who goes first at one price"),
            _("Six venues ask the same. Press Play: the router works from left to right."),
            7,
        ),
        Example(
            "new-high",
            _("A check fails"),
            _("The cheaper offers pass today's high. Press Play, then raise it in the set-up."),
            _QUOTES,
        ),
        Example(
            "best-venue-down",
            _("The best venue is down"),
            _("Press Play. Then switch J-Market back on, and send the order again."),
            _QUOTES + 1,
        ),
        Example(
            "halt",
            _("A halt stops them all"),
            _("Press Play. Which venues keep their orders, and where does yours wait?"),
            _QUOTES,
        ),
        Example(
            "night-session",
            _("Thin trading at night"),
            _("Only J-Market is open, with few sellers. Press Play to see how far 500 shares go."),
            6,
        ),
    ),
)
