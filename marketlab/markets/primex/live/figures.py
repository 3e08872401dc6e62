"""How Primex's slides write and draw their figures."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Final, NamedTuple

from django.utils.translation import gettext as _

from engines.primex.play.outcomes import Outcome, Sum
from marketlab.kit.money import MINUS
from marketlab.web.charts import Figure, figure, label

NONE: Final = "–"
# A pattern as well as a colour tells each series from the others.
SERIES_STYLES: Final = (("accent", ""), ("sell", "/"), ("buy", "."), ("mark", "x"))


class TitledOutcome(NamedTuple):
    title: str
    outcome: Outcome


def bars(
    categories: list[str],
    series: Mapping[str, Sequence[Decimal | float | None]],
    axis: str,
    *,
    is_count: bool = False,
    unit: str = "",
) -> Figure:
    traces = [
        {
            "type": "bar",
            "name": name,
            "x": list(range(len(categories))),  # a round that is run again has the same title
            "y": [None if value is None else round(float(value), 2) for value in values],
            "text": [_count(value, unit) if is_count else in_cents(value) for value in values],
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


def in_cents(amount: Decimal | float | None) -> str:
    if amount is None:
        return NONE
    return _("%(cents)s¢") % {"cents": f"{amount:z.1f}".replace("-", MINUS)}


def with_shares(total: Sum) -> str:
    if not total.shares:
        return NONE
    facts = {"cents": in_cents(total.cents_per_share), "count": f"{total.shares:,}"}
    return _("%(cents)s on %(count)s shares") % facts


def percent(part: float, whole: float) -> str:
    return f"{part / whole:.0%}" if whole else NONE


def _count(value: Decimal | float | None, unit: str) -> str:
    return f"{value:.0f}{unit}" if value or (unit and value is not None) else ""
