"""The price over time, with the lines that hold it back.

It is SVG rather than Plotly, because it is redrawn at every beat, on students' phones too.
"""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from engines import arrowhead as tse
from engines.messages import Side
from marketlab.kit.types import Context
from marketlab.markets.arrowhead.figures import figure, percent
from marketlab.markets.arrowhead.tape import Print

MAX_POINTS = 60
MAX_LABELS = 8
MIN_SPAN_MS = 10_000
_LEAD_IN = 0.2  # the share of the width that shows the price before the first moment
_PLOT_WIDTH = 0.72
_LABEL_ROOM = 0.085  # the share of the height that a label needs


class Scale(NamedTuple):
    """Turns a time and a price into SVG percentages."""

    low: Decimal
    high: Decimal
    start_ms: int
    end_ms: int

    @classmethod
    def around(cls, prices: Iterable[Decimal], start_ms: int, end_ms: int) -> "Scale":
        ordered = sorted(prices)
        margin = (ordered[-1] - ordered[0]) / 7 or Decimal(1)
        end_ms = max(end_ms, start_ms + MIN_SPAN_MS)
        return cls(ordered[0] - margin, ordered[-1] + margin, start_ms, end_ms)

    def x(self, time_ms: int) -> str:
        elapsed = (time_ms - self.start_ms) / (self.end_ms - self.start_ms)
        return percent(_LEAD_IN + _PLOT_WIDTH * elapsed, 1)

    def y(self, price: Decimal) -> str:
        return percent(self.high - price, self.high - self.low)


class Guard(NamedTuple):
    """A price at which trading would be stopped, drawn as a line."""

    price: Decimal
    side: Side
    """Whose orders push towards it."""
    kind: str
    label: str


def guards(view: tse.View) -> list[Guard]:
    """The daily limits and, while the price can move, the nearer lines that would stop it."""
    near: list[tuple[Decimal, Side, str]]
    if view.phase is tse.Phase.CLOSED or (view.quote and view.quote.due_ms is None):
        near = []
    elif view.quote:
        side = view.quote.side
        edge = view.reach.high if side is Side.BUY else view.reach.low
        near = [
            (
                edge,
                side,
                _("Next step: up to %(price)s")
                if side is Side.BUY
                else _("Next step: down to %(price)s"),
            )
        ]
    elif view.bands:
        near = [
            (min(band.high for band in view.bands), Side.BUY, _("K quote above %(price)s")),
            (max(band.low for band in view.bands), Side.SELL, _("K quote below %(price)s")),
        ]
    else:
        near = [
            (view.reach.high, Side.BUY, _("Special quote above %(price)s")),
            (view.reach.low, Side.SELL, _("Special quote below %(price)s")),
        ]
    limits = {view.limits.high: Side.BUY, view.limits.low: Side.SELL}
    lines = [
        Guard(price, side, "band", label) for price, side, label in near if price not in limits
    ]
    lines += [Guard(p, side, "limit", _("Daily limit %(price)s")) for p, side in limits.items()]
    return [line._replace(label=line.label % {"price": figure(line.price)}) for line in lines]


def scale_for(base: Decimal, shown: Sequence[Print], lines: Iterable[Guard], now_ms: int) -> Scale:
    """Wide enough for the prices and for a band, unless they are moving away from it."""
    recent = shown[-MAX_POINTS:]
    is_whole = len(recent) == len(shown)
    prices = [base] * is_whole + [each.price for each in recent]
    drift = prices[-1] - prices[0]
    prices += [line.price for line in lines if line.kind == "band" and drift * line.side.sign >= 0]
    return Scale.around(prices, 0 if is_whole else recent[0].time_ms, now_ms)


def price_chart(
    base: Decimal, shown: Sequence[Print], lines: Sequence[Guard], scale: Scale, now_ms: int
) -> Context:
    recent = shown[-MAX_POINTS:]
    trades = [each for each in recent if each.quantity]
    start = base if len(recent) == len(shown) else (trades or recent)[0].price
    corners = [("0%", scale.y(start))]
    for trade in trades:
        x = scale.x(trade.time_ms)
        corners += [(x, corners[-1][1]), (x, scale.y(trade.price))]
    corners.append((scale.x(now_ms), corners[-1][1]))
    drawn = [line for line in lines if scale.low < line.price < scale.high]
    return {
        "start": {"y": scale.y(start), "price": figure(start)},
        "segments": [(*corners[at - 1], *corners[at]) for at in range(1, len(corners))],
        "points": _points(recent, scale),
        "is_rising": bool(recent) and recent[-1].price >= start,
        "lines": [{"y": scale.y(line.price), "kind": line.kind} for line in drawn],
        "above": [(line, line in drawn) for line in lines if line.side is Side.BUY],
        "below": [(line, line in drawn) for line in lines if line.side is Side.SELL],
        "times": [(scale.x(time_ms), time_ms) for time_ms in (scale.start_ms, scale.end_ms)],
    }


def _points(recent: Sequence[Print], scale: Scale) -> list[Context]:
    """The newest points are labelled first, and the others where there is room."""
    labelled: list[Print] = []
    height, width = float(scale.high - scale.low), scale.end_ms - scale.start_ms
    for each in reversed(recent[-MAX_LABELS:]):
        if all(
            abs(each.price - other.price) > _LABEL_ROOM * height
            or abs(each.time_ms - other.time_ms) > width / 5
            for other in labelled
        ):
            labelled.append(each)
    return [
        {
            "x": scale.x(each.time_ms),
            "y": scale.y(each.price),
            "label": figure(each.price) if each in labelled else "",
            "quote": each.quote,
        }
        for each in recent
    ]
