"""Estimates as text and as Plotly figures."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from engines.comparison.intervals import Estimate
from marketlab.web.charts import Figure, figure, label

_COLOURS = ("var(--accent)", "var(--sell)", "var(--buy)", "var(--mark)")
# More symbols than colours, so that two series that share a colour still look different.
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "star", "x")
_ZERO_LINE = {"zeroline": True, "zerolinecolor": "var(--line-strong)"}


class Series(NamedTuple):
    name: str
    estimates: list[Estimate]


def number(value: float, *, signed: bool = False) -> str:
    rounded = round(value, 1) + 0.0
    return f"{rounded:{'+' if signed and rounded else ''},.1f}".replace("-", "−")


def interval(estimate: Estimate) -> str:
    if estimate.low is None or estimate.high is None:
        return _("no interval")
    return _("%(low)s to %(high)s") % {"low": number(estimate.low), "high": number(estimate.high)}


class Cell(NamedTuple):
    """An estimate in a table. A difference is `clear` if its interval leaves out zero."""

    mean: str
    interval: str
    clear: bool

    @classmethod
    def of(cls, estimate: Estimate, *, is_difference: bool = False) -> "Cell":
        mean = number(estimate.mean, signed=is_difference)
        return cls(mean, interval(estimate), is_difference and estimate.sign != 0)


def one_row_each(series: Sequence[Series], unit: str) -> Figure:
    traces = [_dots(index, each, [label(each.name)], "x") for index, each in enumerate(series)]
    return figure(
        traces,
        showlegend=False,
        xaxis={"title": {"text": unit}, "rangemode": "tozero", **_ZERO_LINE},
        yaxis={"autorange": "reversed", "showgrid": False, "ticksuffix": " "},
    )


def grouped_rows(series: Sequence[Series], rows: Sequence[str], unit: str) -> Figure:
    traces = [_dots(index, each, rows, "x") for index, each in enumerate(series)]
    return figure(
        traces,
        scattermode="group",
        scattergap=0.3,
        xaxis={"title": {"text": unit}, **_ZERO_LINE},
        yaxis={"autorange": "reversed", "tickson": "boundaries", "ticksuffix": " "},
    )


def lines(series: Sequence[Series], settings: Sequence[str], along: str, unit: str) -> Figure:
    traces = [
        _dots(index, each, settings, "y") | {"mode": "lines+markers"}
        for index, each in enumerate(series)
    ]
    return figure(
        traces,
        scattermode="group",
        scattergap=0.8,
        xaxis={"title": {"text": along}, "type": "category", "showgrid": False},
        yaxis={"title": {"text": unit}, "rangemode": "tozero", "zerolinewidth": 2, **_ZERO_LINE},
    )


def _dots(index: int, series: Series, places: Sequence[str], axis: str) -> dict[str, Any]:
    colour, symbol = _COLOURS[index % len(_COLOURS)], _SYMBOLS[index % len(_SYMBOLS)]
    estimates = series.estimates
    return {
        "type": "scatter",
        "mode": "markers",
        "name": label(series.name),
        "orientation": "h" if axis == "x" else "v",
        axis: [each.mean for each in estimates],
        "y" if axis == "x" else "x": list(places),
        f"error_{axis}": {
            "array": [0 if e.high is None else e.high - e.mean for e in estimates],
            "arrayminus": [0 if e.low is None else e.mean - e.low for e in estimates],
            "color": colour,
            "thickness": 2,
            "width": 3,
        },
        "marker": {"color": colour, "symbol": symbol, "size": 10},
        "line": {"color": colour, "width": 1.5},
        "text": [f"{number(each.mean)} ({interval(each)})" for each in estimates],
        "hoverinfo": "text",
    }
