"""Slides about rounds with brokers: the price's path, and what market orders paid."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import cycle
from statistics import mean
from typing import Any, Final

from django.utils.translation import gettext as _

from engines.arrowhead import QuoteKind
from engines.arrowhead.play.outcomes import Path, fills_of, paths_of, unfinished_shares
from engines.arrowhead.play.settings import BROKERS
from engines.prices import MS_PER_SECOND
from engines.simulation.records import PlayedRound
from marketlab.kit.money import YEN, money
from marketlab.kit.narrator import paragraph
from marketlab.kit.slides import Exhibit, Slide, Table
from marketlab.web.charts import figure, label
from marketlab.web.templatetags.parts import translated

LINES: Final = (("var(--buy)", "dash"), ("var(--sell)", "solid"), ("var(--accent)", "dashdot"))
MARKS: Final = {QuoteKind.SPECIAL: "S", QuoteKind.SEQUENTIAL: "K"}


def measures(played: PlayedRound) -> dict[str, str]:
    if not _has_brokers(played):
        return {}
    by_market, _by_limit = fills_of(played)
    paths = paths_of(played)
    return {
        _("Market orders' average cost beyond worth"): _average(by_market.beyond_worth),
        _("Furthest price past the value"): money(_overshoot(paths), YEN),
        _("Seconds under a quote"): _seconds_waited(paths),
        _("Shares left unfinished"): f"{unfinished_shares(played):,}",
    }


def slides(rounds: Sequence[PlayedRound]) -> list[Slide]:
    with_news = [played for played in rounds if _has_brokers(played)]
    return [_paths(with_news), _costs(with_news)] if with_news else []


def _has_brokers(played: PlayedRound) -> bool:
    return any(score.role in BROKERS for score in played.scores())


def _average(amounts: list[Decimal]) -> str:
    return money(round(mean(amounts), 2), YEN) if amounts else "–"


def _overshoot(paths: list[Path]) -> Decimal:
    return max(path.overshoot() for path in paths)


def _seconds_waited(paths: list[Path]) -> str:
    return f"{mean(path.waited_ms for path in paths) / MS_PER_SECOND:.0f}"


def _steps(
    name: str, points: list[tuple[int, Decimal]], end_ms: int, **line: object
) -> dict[str, Any]:
    points = [*points, *((end_ms, price) for _time_ms, price in points[-1:])]
    return {
        "name": name,
        "x": [time_ms / MS_PER_SECOND for time_ms, _price in points],
        "y": [float(price) for _time_ms, price in points],
        "mode": "lines",
        "line": {"shape": "hv", **line},
    }


def _busy_span(paths: list[Path]) -> dict[str, list[float]]:
    """An axis range without the quiet ends of a round, which would squeeze the busy part."""
    times = [at / MS_PER_SECOND for path in paths for at, _what in (*path.prices, *path.quotes)]
    return {"range": [max(min(times) - 3, 0), max(times) + 3]} if times else {}


def _paths(rounds: Sequence[PlayedRound]) -> Slide:
    every = [paths_of(played) for played in rounds]
    titles = [translated(played.plan.title) for played in rounds]
    ends_ms = [played.entries[-1].time_ms for played in rounds]
    traces = [
        _steps(_("True value"), every[-1][0].values, ends_ms[-1], color="var(--muted)", dash="dot")
    ]
    rows = []
    for title, paths, end_ms, (colour, dash) in zip(titles, every, ends_ms, cycle(LINES)):
        first = paths[0]
        prices = [first.values[0], *first.prices]
        traces.append(_steps(label(title), prices, end_ms, color=colour, dash=dash, width=3))
        traces.append(
            {
                "x": [time_ms / MS_PER_SECOND for time_ms, _quote in first.quotes],
                "y": [float(quote.price) for _time_ms, quote in first.quotes],
                "text": [MARKS[quote.kind] for _time_ms, quote in first.quotes],
                "mode": "markers+text",
                "marker": {"color": colour, "size": 22},
                "textfont": {"color": "var(--surface)", "size": 14},
                "showlegend": False,
                "hoverinfo": "skip",
            }
        )
        kinds = [quote.kind for path in paths for _time_ms, quote in path.quotes]
        counts = (str(kinds.count(kind)) for kind in MARKS)
        rows.append((title, money(_overshoot(paths), YEN), *counts, _seconds_waited(paths)))
    furthest = max(range(len(rounds)), key=lambda index: _overshoot(every[index]))
    if overshoot := _overshoot(every[furthest]):
        finding = _(
            "The price ran furthest in “%(round)s”: %(amount)s past what a share was worth."
        )
        finding %= {"round": titles[furthest], "amount": money(overshoot, YEN)}
    else:
        finding = _("No trade went past what a share was worth.")
    headings = (_("Round"), _("Past the value"), _("S quotes"), _("K quotes"), _("Seconds waited"))
    seconds = {"title": {"text": _("Seconds")}} | _busy_span([paths[0] for paths in every])
    chart = figure(traces, xaxis=seconds, yaxis={"tickprefix": "¥"})
    has_groups = any(len(paths) > 1 for paths in every)
    title = _("Prices in the first group") if has_groups else _("Prices, with S and K quotes")
    return Slide(
        _("The price after the news"),
        _("Under which rules did the price run furthest past the new value, and what stopped it?"),
        finding,
        [Exhibit(title, Table(headings, rows), chart)],
    )


def _costs(rounds: Sequence[PlayedRound]) -> Slide:
    titles = [translated(played.plan.title) for played in rounds]
    markets, limits = zip(*map(fills_of, rounds), strict=True)
    worst = [max(fills.beyond_worth, default=None) for fills in markets]
    places = list(range(len(rounds)))
    traces: list[dict[str, Any]] = [
        {
            "type": "bar",
            "name": name,
            "x": places,
            "y": [float(mean(each.beyond_worth)) if each.beyond_worth else None for each in fills],
            "marker": {"color": colour, "pattern": {"shape": pattern}},
        }
        for name, fills, colour, pattern in (
            (_("Market orders"), markets, "var(--bad)", ""),
            (_("Limit orders"), limits, "var(--accent)", "/"),
        )
    ]
    chart = figure(
        traces,
        xaxis={"tickvals": places, "ticktext": [label(title) for title in titles]},
        yaxis={"title": {"text": _("Yen a share worse than its worth")}, "zeroline": True},
    )
    rows = [
        (
            title,
            _average(by_market.beyond_worth),
            "–" if most is None else money(most, YEN),
            _average(by_market.beyond_seen),
            _average(by_limit.beyond_worth),
        )
        for title, by_market, by_limit, most in zip(titles, markets, limits, worst, strict=True)
    ]
    losses = [(most, title) for most, title in zip(worst, titles, strict=True) if most and most > 0]
    if losses:
        finding = _("The unluckiest market order lost %(amount)s on a share, in “%(round)s”.")
        finding %= {"amount": money(max(losses)[0], YEN), "round": max(losses)[1]}
    else:
        finding = _("No broker's market order traded at a price worse than a share's worth.")
    aside = _("Shares left unfinished, whatever the order: %(count)s.") % {
        "count": f"{sum(map(unfinished_shares, rounds)):,}"
    }
    finding = paragraph([finding, aside])
    headings = (
        _("Round"),
        _("Market orders"),
        _("Their worst"),
        _("Against the price seen"),
        _("Limit orders"),
    )
    return Slide(
        _("What market orders paid"),
        _("A market order takes any price. Under which rules did that cost the most?"),
        finding,
        [Exhibit(_("Brokers' loss on a share (negative is a gain)"), Table(headings, rows), chart)],
    )
