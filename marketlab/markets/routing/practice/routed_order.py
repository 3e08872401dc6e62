"""A random order over random books, and the statement that both kinds of problem share."""

from dataclasses import dataclass
from decimal import Decimal
from random import Random
from typing import Final

from django.utils.translation import gettext as _

from engines import routing as sor
from engines.messages import Command, Side, Traded
from engines.routing import Criterion, System, Venue
from marketlab.kit.exercises.formats import figure
from marketlab.kit.exercises.played import Played
from marketlab.kit.exercises.problem import Problem, Slip, Table, Unit
from marketlab.kit.narrator import paragraph, shares
from marketlab.kit.story import Line
from marketlab.markets.arrowhead.practice.book import UNIT, YEN, yen

_LIT: Final = [venue for venue in Venue if venue is not Venue.R_CROSS]
_PTS: Final = [venue for venue in _LIT if venue is not Venue.TSE]
_TENTH: Final = Decimal("0.1")


@dataclass
class RoutedOrder:
    """An order and the offers that it meets, already run through the price router.

    Level 1 has clear prices, 2 adds a tie and a worse price, and 3 the router's exceptions.
    """

    level: int
    offers: list[sor.Rest]
    setup: sor.Setup
    down: Venue | None
    order: sor.Route

    def __post_init__(self) -> None:
        outage: list[Command] = [sor.Outage(System(self.down.value))] if self.down else []
        self.shown = Played("routing", self.setup, [*self.offers, *outage])
        self.run = self.shown.then(self.order)
        (self.decision,) = self.run.all(sor.Routed)
        self.receipt = self.run.all(sor.Receipt)[-1]
        self.stays_whole = any(
            check.criterion is Criterion.WITHIN_DAY_RANGE and check.passed is False
            for check in self.decision.checks
        )

    @classmethod
    def drawn(cls, chance: Random, level: int) -> "RoutedOrder":
        side, base = chance.choice(list(Side)), Decimal(chance.randrange(600, 2_800))
        benchmark = base + side.sign
        if level == 1:
            gains = chance.sample(range(1, 10), 3)
        else:
            tied = chance.choice([0, *range(1, 6)])
            gains = chance.sample(
                [tied, tied, chance.randint(tied + 1, 9), -chance.randint(1, 4)], 4
            )
        prices = dict(zip(chance.sample(_PTS, len(gains)), gains, strict=True)) | {Venue.TSE: 0}
        offers = [
            sor.Rest(
                f"Dealer {_LIT.index(venue) + 1}",
                venue,
                side.opposite,
                (chance.randint(20, 30) if venue is Venue.TSE else chance.randint(1, 6)) * UNIT,
                benchmark - side.sign * prices[venue] * _TENTH,
            )
            for venue in _LIT
            if venue in prices
        ]
        reach = 0 if level == 3 and chance.random() < 0.25 else chance.randint(2, 9)
        far, near = base + side.sign * reach, base - side.sign * chance.randint(2, 9)
        setup = sor.Setup(base, phase=sor.Start.CONTINUOUS, high=max(far, near), low=min(far, near))
        usable = [venue for venue, gain in prices.items() if gain > 0]
        order = sor.Route("Customer", side, chance.randint(4, 14) * UNIT)
        return cls(level, offers, setup, chance.choice(usable) if level == 3 else None, order)

    def filled_on(self, venue: Venue) -> int:
        return sum(fill.quantity for fill in self.receipt.fills if fill.venue is venue)

    def problem(
        self, question: str, answer: Decimal | int, unit: Unit, slips: list[Slip], last: Line
    ) -> Problem:
        buys = self.order.side is Side.BUY
        buying = _("A broker's price-priority router gets a market order to buy %(shares)s.")
        selling = _("A broker's price-priority router gets a market order to sell %(shares)s.")
        story = [
            (buying if buys else selling) % {"shares": shares(self.order.quantity)},
            _("It can use the Tokyo Stock Exchange (TSE) and several private markets (PTS)."),
        ]
        if self.down:
            story.append(
                _("%(venue)s is down. Today's TSE high is %(high)s, and its low is %(low)s.")
                % {
                    "venue": self.down.value,
                    "high": yen(self.setup.high or 0),
                    "low": yen(self.setup.low or 0),
                }
            )
        rows = [
            [each.venue.value, figure(each.price), f"{each.quantity:,}"] for each in self.offers
        ]
        title = _("Sellers' offers") if buys else _("Buyers' bids")
        return Problem(
            story=paragraph(story),
            tables=[Table(title, [_("Venue"), _("Price"), _("Shares")], rows)],
            rules=self._rules(asks_improvement=unit is YEN),
            question=question,
            answer=answer,
            asks_for=unit,
            slips=slips,
            working=[
                *self.run.told([self.decision]),
                *(Line(line.text) for line in self.run.account(Traded)),
                last,
            ],
            run=self.run,
            shown=self.shown,
        )

    def _rules(self, *, asks_improvement: bool) -> list[str]:
        rules = [
            _(
                "The TSE's price is the benchmark. The router takes the best prices first, none"
                " worse than the benchmark, and sends the rest to the TSE."
            ),
            _("At equal prices, the venue that stands higher in the table goes first."),
            _(
                "A venue that is down is skipped. If any part would buy on a PTS above the TSE's"
                " high, or sell there below its low, the whole order goes to the TSE."
            ),
        ]
        gain = _("Price improvement is what all the shares gain against the benchmark.")
        return rules[: self.level] + ([gain] if asks_improvement else [])
