"""The 3-D chart, which draws priority as height over the price × size plane."""

from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from engines.optimark.limits import FULL_PRIORITY, LOT
from marketlab.markets.optimark.grids import MAX_BANDS, Shape, bands
from marketlab.markets.optimark.negotiation import product
from marketlab.markets.optimark.picture import Scene
from marketlab.web.charts import Figure, figure

_SCALE = [[n / FULL_PRIORITY, f"var(--priority-{n})"] for n in range(FULL_PRIORITY + 1)]


class SurfaceChart(NamedTuple):
    title: str
    figure: Figure


def surface_chart(scene: Scene) -> SurfaceChart | None:
    """The latest negotiated pair's product, or else the profile in view."""
    if (pair := scene.negotiation) and not scene.chosen:
        trade, sizes = pair.trade, _sizes(*pair.shapes)
        hundredths = product(*(shape.tenths(pair.prices, sizes) for shape in pair.shapes))
        heights = [[value / FULL_PRIORITY**2 for value in row] for row in hundredths]
        chart = _surface(scene, pair.prices, sizes, heights)
        chart["data"].append(
            {
                "type": "scatter3d",
                "mode": "markers+text",
                "x": [trade.quantity],
                "y": [float(trade.price)],
                "z": [float(trade.mutual_priority)],
                "text": [_("The trade")],
                "textfont": {"color": "var(--ink)"},
                "marker": {"color": "var(--accent)", "size": 7},
                "hoverinfo": "skip",
            }
        )
        title = _("The mutual priority of %(buy)s and %(sell)s, as height. They trade at the peak.")
        return SurfaceChart(title % {"buy": trade.buy, "sell": trade.sell}, chart)
    if not scene.cards:
        return None
    card = scene.chosen or scene.cards[-1]
    prices, sizes = card.plane.prices, _sizes(card.shape)
    heights = [[value / FULL_PRIORITY for value in row] for row in card.shape.tenths(prices, sizes)]
    title = _("The profile of %(id)s, with priority as height.") % {"id": card.profile.id}
    return SurfaceChart(title, _surface(scene, prices, sizes, heights))


def _sizes(*shapes: Shape) -> list[int]:
    """The sizes to plot: both ends of each band, so that steps are vertical, and a margin."""
    every = bands(*shapes)
    ends = {size for band in every[:: len(every) // MAX_BANDS + 1] for size in band}
    largest = every[-1].largest if every else LOT
    return sorted({*ends, largest, largest + LOT, largest + (largest // 10 // LOT + 2) * LOT})


def _surface(
    scene: Scene, prices: list[Decimal], sizes: list[int], heights: list[list[float]]
) -> Figure:
    axis = {"gridcolor": "var(--line-strong)", "showspikes": False, "zeroline": False}
    rising = [float(price) for price in reversed(prices)]
    price_names = [scene.moment.words.price(price) for price in reversed(prices)]
    trace = {
        "type": "surface",
        "x": sizes,
        "y": rising,
        "z": heights[::-1],
        "cmin": 0,
        "cmax": 1,
        "colorscale": _SCALE,
        "showscale": False,
        "hovertemplate": "%{x:,} × %{y}: %{z}<extra></extra>",
    }
    space = {
        "xaxis": axis | {"title": {"text": _("Shares")}},
        "yaxis": axis
        | {"title": {"text": _("Price")}, "tickvals": rising[::2], "ticktext": price_names[::2]},
        "zaxis": axis
        | {"title": {"text": _("Priority")}, "range": [0, 1.05], "tickvals": [0.5, 1]},
        "aspectratio": {"x": 1.2, "y": 1.2, "z": 0.6},
        "camera": {"eye": {"x": -1.1, "y": -1.6, "z": 0.9}, "center": {"z": -0.2}},
    }
    hidden = {"visible": False}
    return figure([trace], scene=space, showlegend=False, xaxis=hidden, yaxis=hidden)
