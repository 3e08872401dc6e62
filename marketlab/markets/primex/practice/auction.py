"""Draws the auction that every Primex problem asks about."""

from collections.abc import Sequence
from decimal import Decimal
from random import Random
from typing import Final

from django.utils.translation import gettext as _

from engines import primex as px
from engines.messages import Command, Side, Wait
from marketlab.kit.exercises.played import Played
from marketlab.kit.exercises.problem import Problem, Slip, Table, Unit
from marketlab.kit.money import per_share
from marketlab.kit.narrator import paragraph, shares
from marketlab.kit.story import Line
from marketlab.markets.primex.words import CURRENCY, cents

CENT: Final = Decimal("0.01")
_ORDER: Final = "Customer"


class RandomAuction:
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
        self.is_suitable = self.run.filled(_ORDER) == self.order.quantity and len(self.fills) > 1
        self.is_suitable &= has_response == (level > 1)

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
            % {
                "bid": per_share(self.setup.bid, CURRENCY),
                "ask": per_share(self.setup.ask, CURRENCY),
            },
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
