"""The block desk's debrief: hidden supply and demand, shading, and entering early."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from engines.messages import Side
from engines.optimark.play.outcomes import DeskOutcome, Outcome, Shading, outcome_of, shares_willing
from engines.optimark.play.settings import grid_prices
from engines.simulation.records import PlayedRound
from marketlab.kit.money import DOLLARS, money, per_share
from marketlab.kit.slides import Exhibit, Slide, Table
from marketlab.markets.optimark.labels import full
from marketlab.markets.optimark.live.amounts import (
    NOTHING,
    cents_per_share,
    percentage,
    signed_cents,
)
from marketlab.web.charts import Figure, figure


class DeskGroup(NamedTuple):
    """How a set of desks fared."""

    desks: Sequence[DeskOutcome]

    @property
    def ordered(self) -> int:
        return sum(desk.order.shares for desk in self.desks)

    @property
    def traded(self) -> int:
        return sum(desk.traded for desk in self.desks)

    @property
    def finished(self) -> str:
        return percentage(self.traded, self.ordered)

    @property
    def cents(self) -> Decimal | None:
        return cents_per_share(sum((desk.gain for desk in self.desks), Decimal(0)), self.traded)

    @property
    def score(self) -> str:
        if not self.desks:
            return NOTHING
        return money(round(sum(desk.score for desk in self.desks) / len(self.desks)), DOLLARS)


def measures(played: PlayedRound) -> dict[str, str]:
    outcome = outcome_of(played)
    shaders = sum(desk.shading in (Shading.SOME, Shading.HARD) for desk in outcome.desks)
    return {
        _("Part of the orders traded"): DeskGroup(outcome.desks).finished,
        _("Desks that shaded at first"): percentage(shaders, len(outcome.desks)),
        _("Earlier profile's gain a share"): signed_cents(
            cents_per_share(outcome.earlier_gain, outcome.paired)
        ),
    }


def slides(rounds: Sequence[PlayedRound]) -> list[Slide]:
    outcomes = [outcome_of(played) for played in rounds]
    if not outcomes:
        return []
    desks = [desk for outcome in outcomes for desk in outcome.desks]
    return [_supply_and_demand(outcomes), _shading(desks), _timing(outcomes, desks)]


def _supply_and_demand(outcomes: Sequence[Outcome]) -> Slide:
    midpoint = outcomes[0].first_midpoint
    prices = sorted({at for outcome in outcomes for at in grid_prices(outcome.first_midpoint)})
    profiles = [profile for outcome in outcomes for profile in outcome.first_cycle]
    desks = [desk for outcome in outcomes for desk in outcome.desks]
    shown = {s: shares_willing((p for p in profiles if p.side is s), prices) for s in Side}
    ordered = {s: sum(d.order.shares for d in desks if d.order.side is s) for s in Side}
    names = {Side.BUY: _("Buyers would take"), Side.SELL: _("Sellers would give")}
    orders = {Side.BUY: _("Orders to buy"), Side.SELL: _("Orders to sell")}
    heights = [float(price) for price in prices]
    traces = []
    for side, symbol, dash in ((Side.BUY, "circle", "dash"), (Side.SELL, "square", "dot")):
        colour = f"var(--{side.value})"
        traces += [
            {
                "name": names[side],
                "mode": "lines+markers",
                "x": [shown[side][price] for price in prices],
                "y": heights,
                "line": {"color": colour, "width": 3},
                "marker": {"symbol": symbol, "size": 10},
            },
            {
                "name": orders[side],
                "mode": "lines",
                "x": [ordered[side]] * 2,
                "y": [heights[0], heights[-1]],
                "line": {"color": colour, "dash": dash},
            },
        ]
    chart = figure(
        traces,
        xaxis={"title": {"text": _("Shares")}, "rangemode": "tozero"},
        yaxis={"title": {"text": _("Price")}, "tickformat": "$.2f"},
    )
    table = Table(
        (_("Price"), *names.values()),
        [
            (per_share(at, DOLLARS), *(full(shown[side][at]) for side in Side))
            for at in reversed(prices)
        ],
    )
    finding = _(
        "The orders came to %(buy)s shares to buy and %(sell)s to sell. At the midpoint,"
        " %(midpoint)s, the profiles showed %(demand)s to buy and %(supply)s to sell."
    ) % {
        "buy": full(ordered[Side.BUY]),
        "sell": full(ordered[Side.SELL]),
        "midpoint": per_share(midpoint, DOLLARS),
        "demand": full(shown[Side.BUY][midpoint]),
        "supply": full(shown[Side.SELL][midpoint]),
    }
    return Slide(
        _("Hidden supply and demand"),
        _("Nobody could see your profile. How much of the orders did the class put on the table?"),
        finding,
        [Exhibit(_("Profiles at each round's first cycle, added up"), table, chart)],
    )


def _shading(desks: Sequence[DeskOutcome]) -> Slide:
    names = {
        Shading.NONE: _("Showed all"),
        Shading.SOME: _("Shaded a little"),
        Shading.HARD: _("Shaded hard"),
    }
    groups = {
        name: DeskGroup([desk for desk in desks if desk.shading is shading])
        for shading, name in names.items()
    }
    firm = groups[names[Shading.HARD]]
    giving = DeskGroup([desk for desk in desks if desk.shading in (Shading.NONE, Shading.SOME)])
    if firm.traded and giving.traded:
        finding = _(
            "Desks that shaded hard traded %(firm)s of their shares, at %(firm_gain)s a share"
            " against the midpoint. Those that offered more traded %(giving)s, at %(giving_gain)s."
        ) % {
            "firm": firm.finished,
            "firm_gain": signed_cents(firm.cents),
            "giving": giving.finished,
            "giving_gain": signed_cents(giving.cents),
        }
    else:
        everyone = DeskGroup(desks).finished
        finding = _("The class traded %(part)s of its shares.") % {"part": everyone}
    return Slide(
        _("Shading: price against finishing"),
        _("To shade is to offer less than you could bear. What did it win, and what did it cost?"),
        finding,
        [
            Exhibit(
                _("Who traded, and at what price. Shading hard stops at the midpoint."),
                _table(_("First profile"), groups),
                _trade_off(groups),
            )
        ],
    )


def _timing(outcomes: Sequence[Outcome], desks: Sequence[DeskOutcome]) -> Slide:
    thirds = (_("First third"), _("Middle third"), _("Last third"))
    places = {name: [d for d in desks if d.place == n] for n, name in enumerate(thirds)}
    gain = cents_per_share(
        sum((outcome.earlier_gain for outcome in outcomes), Decimal(0)),
        sum(outcome.paired for outcome in outcomes),
    )
    if gain is None:
        finding = _("No two profiles traded with each other.")
    else:
        finding = _(
            "When two profiles met, the earlier one got %(earlier)s a share against the midpoint,"
            " and the later one %(later)s. OptiMark moves the price in favour of the earlier."
        ) % {"earlier": signed_cents(gain), "later": signed_cents(-gain)}
    kinds = (
        (_("Showed all"), (Shading.NONE,), "var(--accent)", ""),
        (_("Shaded"), (Shading.SOME, Shading.HARD), "var(--mark)", "/"),
    )
    traces, columns = [], []
    for name, shadings, colour, pattern in kinds:
        cents = [
            DeskGroup([d for d in at if d.shading in shadings]).cents for at in places.values()
        ]
        columns.append([signed_cents(each) for each in cents])
        traces.append(
            {
                "type": "bar",
                "name": name,
                "x": thirds,
                "y": [None if each is None else float(each) for each in cents],
                "text": columns[-1],
                "textposition": "outside",
                "cliponaxis": False,
                "marker": {"color": colour, "pattern": {"shape": pattern}},
            }
        )
    finished = [DeskGroup(at).finished for at in places.values()]
    table = Table(
        (_("Order of sending"), *(name for name, *_style in kinds), _("Shares traded")),
        list(zip(thirds, *columns, finished, strict=True)),
    )
    return Slide(
        _("Entering early"),
        _("All profiles are matched at the same instant. Did it matter who sent first?"),
        finding,
        [
            Exhibit(
                _("Gain a share against the midpoint, by when a desk first sent"),
                table,
                figure(traces, yaxis=_gain_axis()),
            )
        ],
    )


def _table(heading: str, groups: dict[str, DeskGroup]) -> Table:
    return Table(
        (heading, _("Desks"), _("Shares traded"), _("Gain a share"), _("Mean score")),
        [
            (name, full(len(each.desks)), each.finished, signed_cents(each.cents), each.score)
            for name, each in groups.items()
        ],
    )


def _trade_off(groups: dict[str, DeskGroup]) -> Figure:
    drawn = {name: each for name, each in groups.items() if each.desks}
    trace = {
        "mode": "markers+text",
        "x": [each.traded / each.ordered for each in drawn.values()],
        "y": [float(each.cents or 0) for each in drawn.values()],
        "text": list(drawn),
        "textposition": "middle left",
        "textfont": {"color": "var(--ink)"},
        "cliponaxis": False,
        "marker": {"color": "var(--accent)", "size": 20},
    }
    across = {"title": {"text": _("Shares traded")}, "tickformat": ".0%", "range": [-0.05, 1.05]}
    return figure([trace], xaxis=across, yaxis=_gain_axis(), showlegend=False)


def _gain_axis() -> dict[str, object]:
    return {
        "title": {"text": _("Gain a share, in cents")},
        "zeroline": True,
        "zerolinecolor": "var(--line-strong)",
    }
