"""The debrief's charts. None grows with the size of a journal."""

from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from math import ceil
from typing import Any, Final, NamedTuple

from django.utils.translation import gettext as _

from marketlab.web.charts import Figure, figure, label

MAX_POINTS: Final = 600
MAX_NEWS_LINES: Final = 40
NO_CENTS_FROM: Final = 200
CENTS_TOO_COARSE: Final = Decimal("0.07")

Point = tuple[int, Decimal]
"""A time in milliseconds, and a price."""


class Strip(NamedTuple):
    """One figure, among others of its kind."""

    title: str
    own: float
    written: str
    others: Sequence[float]


def thinned(points: Sequence[Point], limit: int = MAX_POINTS) -> list[Point]:
    """The first, the last, and the lowest and highest of each stretch, so that spikes survive."""
    return [points[at] for at in _kept_indexes([price for _ms, price in points], limit)]


def bounded(chart: Figure) -> Figure:
    """Any figure, with its long lines and clouds of points thinned."""
    return chart | {"data": [_bounded_trace(trace) for trace in chart["data"]]}


def against_value(
    values: Sequence[Point],
    end_ms: int,
    dots: list[dict[str, Any]],
    levels: Collection[Decimal],
    news_ms: Iterable[int] = (),
) -> Figure:
    """Traces from `dots`, over the true value's path, on a scale that holds all `levels`."""
    low, high = min(levels), max(levels)
    margin = (high - low) / 12 or high / 400
    path = [*thinned(values), (end_ms, values[-1][1])]
    line = {"name": _("True value"), "mode": "lines", **_coordinates(path)}
    line["line"] = {"shape": "hv", "color": "var(--ink)", "width": 2.5}
    bottom, top = float(low - margin), float(high + margin)
    traces = [line, *dots]
    if moments := sorted(news_ms)[:MAX_NEWS_LINES]:
        traces.append(
            {
                "name": _("News"),
                "mode": "lines",
                "x": [x for ms in moments for x in (ms / 1000, ms / 1000, None)],
                "y": [bottom, top, None] * len(moments),
                "line": {"color": "var(--mark)", "dash": "dot", "width": 1.5},
                "hoverinfo": "skip",
            }
        )
    in_cents = any(level % 1 for level in levels) and high - low >= CENTS_TOO_COARSE
    return figure(
        traces,
        xaxis={"title": {"text": _("Seconds into the round")}, "showgrid": False},
        yaxis={
            "tickformat": ",.2f" if in_cents and low < NO_CENTS_FROM else ",~f",
            "range": [bottom, top],
        },
        showlegend=True,
    )


def dots(name: str, points: Sequence[Point], **marker: object) -> dict[str, Any]:
    return {"name": name, "mode": "markers", "marker": marker, **_coordinates(points)}


def score_over_time(
    path: Sequence[Point], stand_ins: Sequence[tuple[int, int]], decision_ms: int | None
) -> Figure:
    """A score's path, with the stretches that a stand-in played and the costliest decision."""
    line = {"name": _("Your score"), "mode": "lines", **_coordinates(path)}
    line["line"] = {"shape": "hv", "color": "var(--accent)", "width": 3}
    line["showlegend"] = False
    traces = [line]
    if decision_ms is not None:
        score = next((score for ms, score in reversed(path) if ms <= decision_ms), path[0][1])
        marker = {"color": "var(--mark)", "symbol": "diamond", "size": 14}
        traces.append(dots(_("Costliest decision"), [(decision_ms, score)], **marker))
    shapes = [
        {
            "type": "rect",
            "name": _("Stand-in"),
            "showlegend": at == 0,
            "x0": start_ms / 1000,
            "x1": end_ms / 1000,
            "yref": "paper",
            "y0": 0,
            "y1": 1,
            "layer": "below",
            "fillcolor": "var(--line)",
            "line": {"width": 0},
        }
        for at, (start_ms, end_ms) in enumerate(stand_ins)
    ]
    return figure(
        traces,
        xaxis={"title": {"text": _("Seconds into the round")}, "showgrid": False},
        yaxis={
            "tickformat": ",~f",
            "rangemode": "tozero",
            "zeroline": True,
            "zerolinecolor": "var(--line-strong)",
        },
        shapes=shapes,
        showlegend=len(traces) + len(shapes) > 1,
    )


def strips(rows: Sequence[Strip], own_name: str, others_name: str) -> Figure:
    """Each row has a scale of its own, which holds zero so that a small spread looks small."""
    own, others = [], []
    for at, row in enumerate(rows):
        low, high = min(0, row.own, *row.others), max(0, row.own, *row.others)
        own.append((row.own - low) / (high - low or 1))
        others += [((each - low) / (high - low or 1), at) for each in row.others]
    places = list(range(len(rows)))
    traces: list[dict[str, Any]] = [
        {
            "name": others_name,
            "mode": "markers",
            "x": [x for x, _at in others],
            "y": [at for _x, at in others],
            "marker": {"color": "var(--muted)", "size": 20, "opacity": 0.35},
            "hoverinfo": "skip",
        },
        {
            "name": own_name,
            "mode": "markers+text",
            "x": own,
            "y": places,
            "text": [label(row.written) for row in rows],
            "textposition": "bottom center",
            "textfont": {"color": "var(--ink)"},
            "marker": {"color": "var(--accent)", "symbol": "diamond", "size": 22},
            "cliponaxis": False,
            "hoverinfo": "skip",
        },
    ]
    above = {"xref": "paper", "x": 0, "yanchor": "bottom", "yshift": 12, "showarrow": False}
    return figure(
        traces,
        xaxis={"visible": False, "range": [-0.06, 1.08]},
        yaxis={"tickvals": places, "showticklabels": False, "range": [len(rows) - 0.5, -0.6]},
        annotations=[above | {"y": at, "text": label(row.title)} for at, row in enumerate(rows)],
        showlegend=True,
    )


def _coordinates(points: Sequence[Point]) -> dict[str, Any]:
    return {"x": [ms / 1000 for ms, _price in points], "y": [float(price) for _ms, price in points]}


def _kept_indexes(heights: Sequence[Decimal], limit: int) -> list[int]:
    count = len(heights)
    if count <= limit:
        return list(range(count))
    width = ceil(count / (limit // 2 - 1))
    kept = {0, count - 1}
    for start in range(0, count, width):
        stretch = range(start, min(start + width, count))
        kept |= {pick(stretch, key=heights.__getitem__) for pick in (min, max)}
    return sorted(kept)


def _bounded_trace(trace: dict[str, Any]) -> dict[str, Any]:
    heights = trace.get("y", ())
    is_plain = all(isinstance(height, int | float | Decimal) for height in heights)
    if trace.get("type", "scatter") != "scatter" or "x" not in trace or not is_plain:
        return trace
    indexes = _kept_indexes(heights, 2 * MAX_POINTS)

    def cut(part: Any) -> Any:
        if isinstance(part, dict):
            return {key: cut(inner) for key, inner in part.items()}
        is_column = isinstance(part, list | tuple) and len(part) == len(heights)
        return [part[at] for at in indexes] if is_column else part

    return {key: cut(part) for key, part in trace.items()}
