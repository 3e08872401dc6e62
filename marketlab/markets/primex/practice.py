"""Primex's practice problems: one auction, asked about for a fill, the improvement or the fees."""

from collections.abc import Sequence
from decimal import Decimal
from random import Random
from typing import Final

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from engines import primex as px
from engines.messages import Command, Side, Wait
from marketlab.kit.exercises.played import Played
from marketlab.kit.exercises.problem import Problem, ProblemKind, Slip, Table, Unit
from marketlab.kit.exercises.units import DOLLAR_WORDS, SHARES
from marketlab.kit.narrator import paragraph, shares
from marketlab.kit.story import Line
from marketlab.markets.primex.words import cents, money

CENT: Final = Decimal("0.01")
DOLLARS: Final = Unit(gettext_lazy("Dollars"), money, DOLLAR_WORDS)
_ORDER: Final = "Customer"


class _Auction:
    """Level 1 has hidden offers, 2 adds caps and responses, and 3 a market maker's match."""

    def __init__(self, chance: Random, level: int) -> None:
        bid, side = chance.randrange(1_500, 6_000) * CENT, chance.choice(list(Side))
        self.level, self.spread = level, chance.randint(8, 12)
        self.setup = px.Setup(
            bid=bid,
            bid_size=1_000,
            ask=bid + self.spread * CENT,
            ask_size=1_000,
            traders={"Maker": px.Trader(pamm=True)} if level == 3 else {},
        )
        self.hidden = [
            px.Pri(
                name,
                side.opposite,
                chance.randint(2, 3) * 1_000,
                offset=chance.randint(1, 5),
                per_auction=chance.randint(2, 9) * 100 if level > 1 else None,
            )
            for name in ("ABC" if level == 1 else "AB")
        ]
        self.responses = [
            px.Respond(name, _ORDER, chance.randint(3, 12) * 100, offset=chance.randint(1, 6))
            for name in ("" if level == 1 else "XY")
        ]
        smallest, largest, step = ((22, 64, 1), (14, 32, 1), (20, 56, 2))[level - 1]
        self.order = px.Order(
            _ORDER,
            side,
            chance.randrange(smallest, largest, step) * 100,
            match=px.Match.HALF if level == 3 else None,
            trader="Maker" if level == 3 else None,
        )
        self.shown = Played("primex", self.setup, self.hidden)
        # A response to an auction that is over would only be refused.
        self.run = self.shown.then(self.order)
        later: list[Command] = [*self.responses, Wait(Decimal(self.order.exposure_seconds))]
        for command in later:
            if len(self.run.all(px.AuctionStarted)) > len(self.run.all(px.AuctionEnded)):
                self.run = self.run.then(command)
        self.fills = self.run.all(px.Filled)
        has_response = any(fill.how is px.How.RESPONSE for fill in self.fills)
        self.suits = self.run.filled(_ORDER) == self.order.quantity and len(self.fills) > 1
        self.suits &= has_response == (level > 1)

    def problem(
        self,
        question: str,
        answer: Decimal | int,
        unit: Unit,
        slips: list[Slip],
        last: Line,
        more_rules: Sequence[str] = (),
    ) -> Problem:
        buys = _("A customer sends Primex a market order to buy %(shares)s.")
        sells = _("A customer sends Primex a market order to sell %(shares)s.")
        story = [
            _("The public bid is %(bid)s and the ask is %(ask)s.")
            % {"bid": money(self.setup.bid), "ask": money(self.setup.ask)},
            (buys if self.order.side is Side.BUY else sells)
            % {"shares": shares(self.order.quantity)},
        ]
        if self.order.match:
            story.append(_("Its market maker has chosen the half match."))
        return Problem(
            story=paragraph(story),
            tables=self._tables(),
            rules=[*self._rules(), *more_rules],
            question=question,
            answer=answer,
            asks_for=unit,
            slips=slips,
            working=[*self.run.account(px.Filled, px.Lapsed), last],
            run=self.run,
            shown=self.shown,
        )

    def _tables(self) -> list[Table]:
        buys = self.order.side is Side.BUY
        price = _("Below the ask") if buys else _("Above the bid")
        columns = [_("Trader"), _("Shares"), price, _("Cap per order")]
        hidden = [
            [each.id, f"{each.quantity:,}", cents(each.offset)]
            + ([f"{each.per_auction:,}"] if each.per_auction else [])
            for each in self.hidden
        ]
        responses = [
            [each.id, f"{each.quantity:,}", cents(each.offset or 0)] for each in self.responses
        ]
        selling = _("Hidden offers to sell (PRIs), oldest first")
        title = selling if buys else _("Hidden offers to buy (PRIs), oldest first")
        tables = [Table(title, columns[: len(hidden[0])], hidden)]
        if responses:
            tables.append(Table(_("Responses, as they arrive"), columns[:3], responses))
        return tables

    def _rules(self) -> list[str]:
        rules = [
            _(
                "The order first meets the hidden offers: the best price for the customer first,"
                " then the oldest. Each trades at its own price."
            ),
            _(
                "A hidden offer gives one order no more than its cap. Responses then trade in"
                " order of arrival, whatever their price, until the order is filled."
            ),
            _(
                "In a half match, the offers and responses together get at most half of the"
                " order. The market maker copies each of their trades, at the same size and"
                " price, and fills any rest at the public price."
            ),
        ]
        return rules[: self.level]


def _fill(chance: Random, level: int) -> Problem | None:
    auction = _Auction(chance, level)
    offers: list[px.Pri | px.Respond] = [*(auction.responses or auction.hidden)]
    offer = chance.choice(offers)
    got = auction.run.filled(offer.id)
    if not auction.suits or (got in (0, offer.quantity) and chance.random() < 0.9):
        return None
    ahead = [
        fill.quantity
        for fill in auction.fills
        if offer.id not in (fill.buy, fill.sell) and px.PAMM not in (fill.buy, fill.sell)
    ]
    slips = [
        Slip(offer.quantity or 0, _("That is all it offers. See what is left when its turn comes."))
    ]
    if auction.order.match:
        left = auction.order.quantity - sum(ahead)
        slips.insert(0, Slip(left, _("The market maker keeps half of the order for itself.")))
    slips.append(Slip(0, _("Some of the order is still unfilled when its turn comes.")))
    facts = {"id": offer.id, "shares": shares(got)}
    last = Line(_("So %(id)s trades %(shares)s.") % facts)
    return auction.problem(
        _("How many shares does %(id)s trade?") % facts, got, SHARES, slips, last
    )


def _improvement(chance: Random, level: int) -> Problem | None:
    auction = _Auction(chance, level)
    fills, size = auction.fills, auction.order.quantity
    if not auction.suits or len({fill.improvement for fill in fills}) < 2:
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
    terms = " + ".join(f"{fill.quantity:,} × {money(fill.improvement)}" for fill in fills)
    return auction.problem(
        _("What is the customer's price improvement, in dollars?"),
        saved,
        DOLLARS,
        slips,
        Line(_("Add up the gains."), f"{terms} = {money(saved)}"),
        [
            _(
                "Price improvement is what all the shares gain against the public price: the ask"
                " for a buyer, the bid for a seller."
            )
        ],
    )


def _fees(chance: Random, level: int) -> Problem | None:
    auction = _Auction(chance, level)
    paid = [fill for fill in auction.fills if fill.fee]
    is_capped = {fill.fee < fill.quantity * CENT for fill in paid}
    if not auction.suits or len(is_capped) < 2:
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
    terms = " + ".join(money(fill.fee) for fill in paid)
    return auction.problem(
        _("What do the trading fees in this auction add up to, in dollars?"),
        total,
        DOLLARS,
        slips,
        Line(_("Add up the fees."), f"{terms} = {money(total)}"),
        [
            _(
                "A hidden offer or a response pays 1 cent a share, up to $5 a trade. Nobody else"
                " pays here."
            )
        ],
    )


_LEVELS = (
    gettext_lazy("Hidden offers"),
    gettext_lazy("Caps and responses"),
    gettext_lazy("The half match"),
)
KINDS = (
    ProblemKind(
        name="auction-fill",
        title=gettext_lazy("Primex: who fills the order"),
        levels=_LEVELS,
        hint=gettext_lazy("Put the offers in turn, and keep count of the shares still to fill."),
        draw=_fill,
    ),
    ProblemKind(
        name="auction-improvement",
        title=gettext_lazy("Primex: price improvement"),
        levels=_LEVELS,
        hint=gettext_lazy("List the trades. Multiply each one's shares by its cents, and add."),
        draw=_improvement,
    ),
    ProblemKind(
        name="auction-fees",
        title=gettext_lazy("Primex: trading fees"),
        levels=_LEVELS,
        hint=gettext_lazy("List the trades. Work out each fee by itself before you add them."),
        draw=_fees,
    ),
)
