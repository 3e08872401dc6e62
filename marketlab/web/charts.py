"""Plotly figures in the site's style, as plain JSON for templates/parts/chart.html.

Figures are dictionaries, because building `plotly.graph_objects` takes longer than a whole
sandbox step may. A colour is a design token, written "var(--buy)".
"""

from html import escape
from typing import Any

Figure = dict[str, Any]

_AXIS = {
    "automargin": True,
    "fixedrange": True,
    "gridcolor": "var(--line)",
    "linecolor": "var(--line-strong)",
    "zeroline": False,
}


def figure(traces: list[dict[str, Any]], **layout: Any) -> Figure:
    axes = {name: _AXIS | layout.pop(name, {}) for name in ("xaxis", "yaxis")}
    return {
        "data": traces,
        "layout": {
            "font": {"family": "var(--sans)", "color": "var(--muted)"},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
            "hoverlabel": {"bgcolor": "var(--surface)", "font": {"color": "var(--ink)"}},
            **axes,
            **layout,
        },
    }


def label(users_text: str) -> str:
    """Text that Plotly shows as it is. It would otherwise read tags, links and %{templates}."""
    return escape(users_text, quote=False).replace("%", "&#37;")
