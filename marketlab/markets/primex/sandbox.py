"""The sandbox: its actions, its gallery, and the events that get a frame of their own."""

from django.utils.translation import gettext_lazy as _

from engines import primex as px
from engines.messages import Event
from marketlab.kit.manifest import Example, Sandbox
from marketlab.markets.primex import forms, operator_forms
from marketlab.markets.primex.picture import picture
from marketlab.markets.primex.stage import stage

_ENDINGS_WORTH_A_BEAT = (px.Ending.TIME_UP, px.Ending.HALF_USED, px.Ending.DAY_ENDED)


def is_beat(event: Event) -> bool:
    return not isinstance(event, px.AuctionEnded) or event.ending in _ENDINGS_WORTH_A_BEAT


GALLERY = (
    Example(
        "beat-the-quote",
        _("Beat the public price"),
        _("Ana still has shares to sell. Offer her a better price, or press Play for your rivals."),
        opens_after=3,
    ),
    Example(
        "first-not-best",
        _("First wins, not best"),
        _("Ben answers fast with 1 cent, Cleo later with 6. Who gets the shares? Press Play."),
        opens_after=1,
    ),
    Example(
        "hidden-queue",
        _("The hidden queue"),
        _("Four offers wait unseen. Guess the order in which they trade, then press Play."),
        opens_after=4,
    ),
    Example(
        "meet-in-the-middle",
        _("Customers meet in the middle"),
        _("Two sellers are waiting when a buyer arrives. Press Play, then pick each order."),
        opens_after=3,
    ),
    Example(
        "moving-quote",
        _("Offers follow the quote"),
        _("The spread goes from 10 cents to 1, to nothing, to $5. Play, and watch Ben’s offer."),
        opens_after=1,
    ),
    Example(
        "market-maker-matches",
        _("The market maker steps in"),
        _("Marlow will match up to 2 cents. Press Play, or play the crowd and win with 3."),
        opens_after=1,
    ),
    Example(
        "half-and-half",
        _("Half for the crowd"),
        _("Marlow copies every trade that the crowd makes, and takes the rest. Press Play."),
        opens_after=1,
    ),
    Example(
        "nobody-answers",
        _("Nobody answers"),
        _("The clock runs out on a large order. Press Play to see where its shares go."),
        opens_after=1,
    ),
    Example(
        "crowd-breaks-a-cross",
        _("The crowd breaks a cross"),
        _("Marlow pairs two big customers, but hidden offers can do better for one. Press Play."),
        opens_after=2,
    ),
    Example(
        "limits-and-the-close",
        _("Limits and the day’s end"),
        _("Ben’s buys and sells both count against his limit. Play on to the close for the names."),
        opens_after=1,
    ),
)

SANDBOX = Sandbox(
    is_beat=is_beat,
    picture=picture,
    stage=stage,
    actions=(
        forms.OrderAction,
        forms.RespondAction,
        forms.PriAction,
        forms.GoAlongAction,
        forms.WatchAction,
        forms.PammOrderAction,
        forms.CrossAction,
        forms.DivertAction,
        operator_forms.QuoteAction,
        operator_forms.CreditLimitAction,
        operator_forms.ClearingLimitAction,
        operator_forms.EndDayAction,
        operator_forms.MemberAction,
        operator_forms.PrimexSetupAction,
    ),
    gallery=GALLERY,
)
