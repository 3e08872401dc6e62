"""Primex's own figures and slides for a debrief."""

from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from statistics import median
from typing import Final, NamedTuple

from django.utils.translation import gettext as _

from engines.prices import MS_PER_SECOND
from engines.primex.play.outcomes import Outcome, Source, Sum, Win
from engines.simulation.records import PlayedRound
from marketlab.kit.money import MINUS
from marketlab.kit.slides import Exhibit, Slide, Table
from marketlab.web.charts import Figure, figure, label

NONE: Final = "–"
BAND_STARTS: Final = (0, 1, 2, 4, 6, 10, 15)
"""Response times, in seconds."""
# A pattern as well as a colour tells each series from the others.
SERIES_STYLES: Final = (("accent", ""), ("sell", "/"), ("buy", "."), ("mark", "x"))


class TitledOutcome(NamedTuple):
    title: str
    outcome: Outcome


def measures(played: PlayedRound) -> dict[str, str]:
    outcome = Outcome(played)
    found = {
        _("Improvement a share"): _cents(outcome.improvement.cents_per_share),
        _("Improvement from responses"): _cents(
            outcome.improvement_from[Source.RESPONSE].cents_per_share
        ),
        _("Median time to a winning response"): _median_time(outcome.wins),
        _("The crowd's profit a share"): _cents(outcome.crowd_total.cents_per_share),
    }
    if outcome.news_count:
        found[_("The crowd's shares traded with informed orders")] = _informed_share(outcome)
    return found


def slides(rounds: Sequence[PlayedRound]) -> list[Slide]:
    titled = [TitledOutcome(_(played.plan.title), Outcome(played)) for played in rounds]
    slides = [_improvement(titled), _response_times(titled)]
    if any(each.outcome.news_count for each in titled):
        slides.insert(0, _bad_news(titled))
    return slides


def _improvement(rounds: list[TitledOutcome]) -> Slide:
    names = {
        Source.RESPONSE: _("Responses"),
        Source.INDICATION: _("Hidden offers"),
        Source.CUSTOMER: _("Other customers"),
        Source.MARKET_MAKER: _("Market makers"),
    }
    series = {
        names[source]: [each.outcome.improvement_from[source].cents_per_share for each in rounds]
        for source in Source
    }
    rows = [
        [title, *(_with_shares(outcome.improvement_from[source]) for source in Source)]
        for title, outcome in rounds
    ]
    traded = [(c, title) for title, o in rounds if (c := o.improvement.cents_per_share) is not None]
    if not traded:
        finding = _("Nothing traded, so no price was improved.")
    elif len(traded) == 1:
        finding = _("Customers beat the public quote by %(cents)s a share, on average.") % {
            "cents": _cents(traded[0][0])
        }
    else:
        (least, worst), (most, best) = min(traded), max(traded)
        finding = _(
            "Customers beat the public quote by %(most)s a share in “%(best)s”, and by "
            "%(least)s in “%(worst)s”."
        ) % {"most": _cents(most), "best": best, "least": _cents(least), "worst": worst}
    chart = _bars([each.title for each in rounds], series, _("Cents a share"))
    table = Table([_("Round"), *names.values()], rows)
    return Slide(
        _("Where improvement came from"),
        _("Who gave customers a better price than the public quote, and what made them do it?"),
        finding,
        [Exhibit(_("Improvement, by who filled the order"), table, chart)],
    )


def _response_times(rounds: list[TitledOutcome]) -> Slide:
    wins = [win for each in rounds for win in each.outcome.wins]
    ends = (*BAND_STARTS[1:], 30)
    bands = [
        _("%(start)s–%(end)s s") % {"start": start, "end": end}
        for start, end in zip(BAND_STARTS, ends, strict=True)
    ]
    counts = Counter((_band(win), win.by_robot) for win in wins)
    series = {
        name: [counts[band, by_robot] for band in range(len(bands))]
        for name, by_robot in ((_("Students"), False), (_("Robots"), True))
    }
    rows = [
        [
            title,
            f"{len(outcome.wins):,}",
            _median_time(outcome.wins),
            f"{outcome.too_late:,}",
            f"{outcome.below_minimum:,}",
        ]
        for title, outcome in rounds
    ]
    headings = [_("Round"), _("Won"), _("Median time"), _("Too late"), _("Below a minimum")]
    finding = _("No response traded.")
    if wins:
        finding = _(
            "Half of the winning responses came within %(time)s, and %(percent)s of them offered "
            "nothing better than the public quote."
        ) % {
            "time": _median_time(wins),
            "percent": f"{sum(not win.cents for win in wins) / len(wins):.0%}",
        }
    chart = _bars(bands, series, _("Winning responses"), is_count=True)
    return Slide(
        _("Response times"),
        _("What won an auction: the best price, or the fastest finger?"),
        finding,
        [Exhibit(_("Time from an auction's start to a win"), Table(headings, rows), chart)],
    )


def _bad_news(rounds: list[TitledOutcome]) -> Slide:
    names = {False: _("Ordinary orders"), True: _("Informed orders")}
    series = {
        name: [each.outcome.crowd_profit[informed].cents_per_share for each in rounds]
        for informed, name in names.items()
    }
    series[_("All orders")] = [each.outcome.crowd_total.cents_per_share for each in rounds]
    rows = [
        [
            title,
            *(_with_shares(outcome.crowd_profit[informed]) for informed in names),
            _cents(outcome.crowd_total.cents_per_share),
        ]
        for title, outcome in rounds
    ]
    totals = {informed: Sum() for informed in names}
    for each in rounds:
        for informed, part in each.outcome.crowd_profit.items():
            totals[informed].add(part.shares, part.dollars)
    if not totals[True].shares:
        finding = _("The crowd did not trade with a single informed order.")
    elif not totals[False].shares:
        finding = _("Every order that the crowd won was an informed one.")
    else:
        finding = _(
            "The crowd's profit on a share was %(ordinary)s with ordinary customers, and "
            "%(informed)s with informed ones."
        ) % {
            "ordinary": _cents(totals[False].cents_per_share),
            "informed": _cents(totals[True].cents_per_share),
        }
    chart = _bars([each.title for each in rounds], series, _("Cents a share"))
    table = Table([_("Round"), *series], rows)
    return Slide(
        _("Was winning good news?"),
        _("You won the auction. Why was the customer so willing to trade with you?"),
        finding,
        [Exhibit(_("The crowd's profit, after fees and news"), table, chart)],
    )


def _bars(
    categories: list[str],
    series: Mapping[str, Sequence[Decimal | int | None]],
    axis: str,
    *,
    is_count: bool = False,
) -> Figure:
    traces = [
        {
            "type": "bar",
            "name": name,
            "x": list(range(len(categories))),  # a round that is run again has the same title
            "y": [None if value is None else round(float(value), 2) for value in values],
            "text": [(value or "") if is_count else _cents(value) for value in values],
            "textposition": "outside",
            "cliponaxis": False,
            "hoverinfo": "name+text",
            "marker": {
                "color": f"var(--{colour})",
                "pattern": {"shape": shape, "fillmode": "overlay"},
            },
        }
        for (name, values), (colour, shape) in zip(series.items(), SERIES_STYLES, strict=False)
        if any(value is not None for value in values)
    ]
    ticks = [label(text).replace(": ", ":<br>") for text in categories]
    return figure(
        traces,
        showlegend=True,
        xaxis={"tickvals": list(range(len(ticks))), "ticktext": ticks, "showgrid": False},
        yaxis={"title": {"text": axis}, "zeroline": True, "zerolinecolor": "var(--line-strong)"},
    )


def _band(win: Win) -> int:
    return sum(win.after_ms >= start * MS_PER_SECOND for start in BAND_STARTS) - 1


def _cents(amount: Decimal | int | None) -> str:
    if amount is None:
        return NONE
    return _("%(cents)s¢") % {"cents": f"{amount:z.1f}".replace("-", MINUS)}


def _with_shares(total: Sum) -> str:
    if not total.shares:
        return NONE
    facts = {"cents": _cents(total.cents_per_share), "count": f"{total.shares:,}"}
    return _("%(cents)s on %(count)s shares") % facts


def _median_time(wins: list[Win]) -> str:
    if not wins:
        return NONE
    seconds = median(win.after_ms for win in wins) / MS_PER_SECOND
    return _("%(seconds)s s") % {"seconds": f"{seconds:.1f}"}


def _informed_share(outcome: Outcome) -> str:
    total = outcome.crowd_total.shares
    return f"{outcome.crowd_profit[True].shares / total:.0%}" if total else NONE
