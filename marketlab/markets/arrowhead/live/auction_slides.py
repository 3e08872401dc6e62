"""Slides about rounds with private values: the equilibrium, and the gain that was won."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from itertools import accumulate
from statistics import mean
from typing import Any

from django.utils.translation import gettext as _

from engines.arrowhead.play.outcomes import Gains, gains_of, schedules_of
from engines.arrowhead.play.schedules import Equilibrium, Schedules
from engines.simulation.records import PlayedRound
from marketlab.kit.money import YEN, money
from marketlab.kit.narrator import paragraph, shares
from marketlab.kit.slides import Exhibit, Slide, Table
from marketlab.web.charts import figure, label
from marketlab.web.templatetags.parts import translated


def measures(played: PlayedRound) -> dict[str, str]:
    gains = gains_of(played)
    if not gains.possible:
        return {}
    return {
        _("Possible gain won"): f"{gains.won / gains.possible:.0%}",
        _("Average distance from the equilibrium"): _miss(gains),
    }


def slides(rounds: Sequence[PlayedRound]) -> list[Slide]:
    valued = [(played, gains) for played in rounds if (gains := gains_of(played)).possible]
    if not valued:
        return []
    return [*(_round_curves(played, gains) for played, gains in valued), _share_won(valued)]


def _miss(gains: Gains) -> str:
    return money(round(mean(gains.misses), 2), YEN) if gains.misses else "–"


def _range(equilibrium: Equilibrium) -> str:
    if equilibrium.low == equilibrium.high:
        return money(equilibrium.low, YEN)
    return _("%(low)s to %(high)s") % {
        "low": money(equilibrium.low, YEN),
        "high": money(equilibrium.high, YEN),
    }


def _staircase(name: str, worths: list[Decimal], colour: str, dash: str) -> dict[str, Any]:
    steps = Counter(worths)
    return {
        "name": name,
        "x": [0, *accumulate(steps.values())],
        "y": [float(worth) for worth in (*steps, worths[-1])],
        "mode": "lines",
        "line": {"shape": "hv", "color": colour, "width": 3, "dash": dash},
    }


def _round_curves(played: PlayedRound, gains: Gains) -> Slide:
    return curves(
        translated(played.plan.title), schedules_of(played), gains, _("Everyone's values")
    )


def curves(title: str, schedules: Schedules, gains: Gains, caption: str) -> Slide:
    equilibrium = schedules.equilibrium()
    assert equilibrium is not None
    traces = [
        _staircase(_("Demand: buyers' values"), schedules.demand, "var(--buy)", "solid"),
        _staircase(_("Supply: sellers' values"), schedules.supply, "var(--sell)", "dash"),
        {
            "name": _("Equilibrium"),
            "x": [equilibrium.volume],
            "y": [float(equilibrium.price)],
            "mode": "markers",
            "marker": {"color": "var(--ink)", "size": 14},
        },
    ]
    facts = {"price": _range(equilibrium), "shares": shares(equilibrium.volume)}
    rows = [
        (_("Equilibrium price"), facts["price"]),
        (_("Shares worth trading"), f"{equilibrium.volume:,}"),
        (_("Shares traded"), f"{len(gains.misses):,}"),
        (_("Average distance from the equilibrium"), _miss(gains)),
    ]
    finding = [_("Supply meets demand at %(price)s, for %(shares)s.") % facts]
    if gains.opening_prices:
        opening = mean(gains.opening_prices)
        rows.insert(1, (_("Opening price"), money(round(opening, 2), YEN)))
        finding.append(
            _("The auction opened at %(price)s.") % {"price": money(round(opening, 2), YEN)}
        )
        traces.append(
            {
                "name": _("Opening price"),
                "x": [0, max(map(len, schedules))],
                "y": [float(opening)] * 2,
                "mode": "lines",
                "line": {"color": "var(--accent)", "dash": "dot", "width": 2},
            }
        )
    elif gains.misses:
        finding.append(
            _("With no opening auction, trades missed that by %(miss)s on average.")
            % {"miss": _miss(gains)}
        )
    else:
        finding.append(_("Nothing traded."))
    chart = figure(
        traces,
        xaxis={"title": {"text": _("Shares")}, "rangemode": "tozero"},
        yaxis={"tickprefix": "¥"},
    )
    return Slide(
        _("Supply and demand: %(round)s") % {"round": title},
        _("Line up everyone's secret values. At what price do the two lines cross?"),
        paragraph(finding),
        [Exhibit(caption, Table((_("Figure"), _("Result")), rows), chart)],
    )


def _share_won(valued: Sequence[tuple[PlayedRound, Gains]]) -> Slide:
    titles = [translated(played.plan.title) for played, _gains in valued]
    every = [gains for _played, gains in valued]
    parts = (
        (_("At the open"), [g.at_open / g.possible for g in every], "var(--accent)", ""),
        (_("In continuous trading"), [g.later / g.possible for g in every], "var(--mark)", "/"),
    )
    chart = figure(
        [
            {
                "type": "bar",
                "width": 0.4,
                "name": name,
                "x": list(range(len(titles))),
                "y": [float(part) for part in fractions],
                "marker": {"color": colour, "pattern": {"shape": pattern}},
            }
            for name, fractions, colour, pattern in parts
        ],
        barmode="relative",
        xaxis={"tickvals": list(range(len(titles))), "ticktext": [label(t) for t in titles]},
        yaxis={"tickformat": ".0%", "autorangeoptions": {"include": [0, 1]}},
    )
    rows = [
        (
            title,
            money(g.possible, YEN),
            f"{g.at_open / g.possible:.0%}",
            f"{g.won / g.possible:.0%}",
        )
        for title, g in zip(titles, every, strict=True)
    ]
    possible, won = sum(g.possible for g in every), sum(g.won for g in every)
    finding = _("Trading won %(share)s of the %(possible)s that was there to win.") % {
        "share": f"{won / possible:.0%}",
        "possible": money(Decimal(possible), YEN),
    }
    if opened := [g for g in every if g.opening_prices]:
        share = sum(g.at_open for g in opened) / sum(g.possible for g in opened)
        aside = _("Where there was an opening auction, it alone won %(share)s.") % {
            "share": f"{share:.0%}"
        }
        finding = paragraph([finding, aside])
    headings = (_("Round"), _("Possible"), _("At the open"), _("In all"))
    return Slide(
        _("The gain from trade"),
        _(
            "Trade gains by moving shares to those who value them more. "
            "How much of the possible gain did the class win?"
        ),
        finding,
        [Exhibit(_("Share of the possible gain"), Table(headings, rows), chart)],
    )
