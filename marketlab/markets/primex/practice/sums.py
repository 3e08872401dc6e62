"""Problems on an auction's money: the price improvement and the fees."""

from decimal import Decimal
from functools import partial
from random import Random
from typing import Final

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from engines import primex as px
from marketlab.kit.exercises.problem import Problem, Slip, Unit
from marketlab.kit.exercises.units import DOLLAR_WORDS
from marketlab.kit.money import money, per_share
from marketlab.kit.story import Line
from marketlab.markets.primex.practice.auction import CENT, RandomAuction
from marketlab.markets.primex.words import CURRENCY

_DOLLARS: Final = Unit(gettext_lazy("Dollars"), partial(money, currency=CURRENCY), DOLLAR_WORDS)


def auction_improvement(chance: Random, level: int) -> Problem | None:
    auction = RandomAuction(chance, level)
    fills, size = auction.fills, auction.order.quantity
    if not auction.is_suitable or len({fill.improvement for fill in fills}) < 2:
        return None
    saved = sum((fill.improvement * fill.quantity for fill in fills), Decimal())
    copied = (f.improvement * f.quantity for f in fills if f.how is px.How.HALF_MATCH)
    slips = [
        Slip(saved * 100, _("That looks like cents. Give the answer in dollars.")),
        Slip(
            max(fill.improvement for fill in fills) * size,
            _("Only some of the shares get the best price. Each trade has its own."),
        ),
        Slip(saved - sum(copied), _("The market maker's copies improve on the quote too.")),
        Slip(
            auction.spread * CENT * size - saved,
            _("Measure from the price that this customer faces: the ask to buy, the bid to sell."),
        ),
    ]
    addition = " + ".join(
        f"{fill.quantity:,} × {per_share(fill.improvement, CURRENCY)}" for fill in fills
    )
    return auction.problem(
        _("What is the customer's price improvement, in dollars?"),
        saved,
        _DOLLARS,
        slips,
        Line(_("Add up the gains."), f"{addition} = {money(saved, CURRENCY)}"),
        [
            _(
                "Price improvement is what all the shares gain against the public price: the ask"
                " for a buyer, the bid for a seller."
            )
        ],
    )


def auction_fees(chance: Random, level: int) -> Problem | None:
    auction = RandomAuction(chance, level)
    paid = [fill for fill in auction.fills if fill.fee]
    is_capped = {fill.fee < fill.quantity * CENT for fill in paid}
    if not auction.is_suitable or len(is_capped) < 2:
        return None
    total = sum((fill.fee for fill in paid), Decimal())
    slips = [
        Slip(total * 100, _("That looks like cents. Give the answer in dollars.")),
        Slip(sum(fill.quantity for fill in paid) * CENT, _("No trade's fee may pass the cap.")),
        Slip(max(fill.fee for fill in paid), _("The cap is for each trade, not the whole order.")),
        Slip(
            total * 2,
            _("The market maker's trades are free.")
            if auction.order.match
            else _("Only one side of a trade pays."),
        ),
        Slip(
            max(fill.fee for fill in paid) * len(paid),
            _("A small trade pays less than the cap."),
        ),
    ]
    addition = " + ".join(money(fill.fee, CURRENCY) for fill in paid)
    return auction.problem(
        _("What do the trading fees in this auction add up to, in dollars?"),
        total,
        _DOLLARS,
        slips,
        Line(_("Add up the fees."), f"{addition} = {money(total, CURRENCY)}"),
        [
            _(
                "A hidden offer or a response pays 1 cent a share, up to $5 a trade. Nobody else"
                " pays here."
            )
        ],
    )
