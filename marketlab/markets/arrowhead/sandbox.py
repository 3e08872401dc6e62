"""The sandbox: its actions, its gallery, and the events that get a frame of their own."""

from django.utils.translation import gettext_lazy as _

from engines import arrowhead as tse
from engines.messages import Event, Refused
from marketlab.kit.manifest import Example, Sandbox
from marketlab.markets.arrowhead import forms
from marketlab.markets.arrowhead.book_file.form import BookAction
from marketlab.markets.arrowhead.picture import picture
from marketlab.markets.arrowhead.stage import stage

_BEATS = (
    tse.Trade,
    tse.AuctionHeld,
    tse.AuctionFailed,
    tse.QuoteShown,
    tse.QuoteRenewed,
    tse.SweepPaused,
    Refused,
)
_AUCTION = {"view": "auction"}


def _is_beat(event: Event) -> bool:
    return isinstance(event, _BEATS)


SANDBOX = Sandbox(
    is_beat=_is_beat,
    picture=picture,
    stage=stage,
    actions=(
        forms.OrderAction,
        forms.AmendAction,
        forms.PhaseAction,
        forms.PamphletAction,
        BookAction,
        forms.TokyoSetupAction,
    ),
    slow_motion=False,
    gallery=(
        Example(
            "crawl",
            _("One order, three books"),
            _(
                "A market order takes whatever price is on offer. Send one for 10 shares into "
                "each book from the exchange's 2009 pamphlet."
            ),
            5,
        ),
        Example(
            "jump",
            _("A jump in slow motion"),
            _("Press Step to take an instant apart: the jump to 104 is really four trades."),
            5,
            {"slow": "on"},
        ),
        Example(
            "stop-at-k",
            _("Same order, three rule sets"),
            _("In 2009 the price was slow enough to watch. Since 2010 a K quote has to stop it."),
            8,
            {"view": "rules"},
        ),
        Example(
            "one-brake",
            _("Many small orders, one brake"),
            _("Press Play. Today a K quote stops several orders too. Would it have in 2010?"),
            6,
        ),
        Example(
            "calling-for-buyers",
            _("A special quote calls for buyers"),
            _("The best bid is far below. Press Play to see the quote step down, or bid yourself."),
            4,
        ),
        Example(
            "opening-price",
            _("Find the opening price"),
            _("Point at each price to see which condition it fails. Then press Step to open."),
            12,
            _AUCTION,
        ),
        Example(
            "dealt-like-cards",
            _("Dealt like cards"),
            _("Three brokers want more than there is. Who gains if the set-up has 2010 rules?"),
            5,
            _AUCTION,
        ),
        Example(
            "cannot-open",
            _("A book that cannot open"),
            _("A buyer and a seller agree, yet 2009 finds no price. Point at 100 and at 101."),
            5,
            _AUCTION,
        ),
        Example(
            "stuck-at-the-limit",
            _("Stuck at the daily limit"),
            _("Press Play. Buyers push all day, and the close shares out the little there is."),
            8,
        ),
        Example(
            "left-unfilled",
            _("A market order left unfilled"),
            _("Press Play. At the edge of the closing range, only who came first counts."),
            7,
        ),
    ),
)
