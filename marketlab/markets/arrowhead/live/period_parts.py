"""What the slides about headlines and about mornings share."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import cycle
from typing import Any, Final

from django.utils.translation import gettext as _

from engines.arrowhead.play.period_outcomes import Attempt, PlayedPeriod, attempts_in
from engines.simulation.records import PlayedRound, best_and_rest
from marketlab.kit.money import YEN, money
from marketlab.web.charts import Figure, figure, label

Rounds = Sequence[tuple[PlayedRound, list[PlayedPeriod]]]
Attempts = list[tuple[PlayedPeriod, Attempt]]

_BARS: Final = (("var(--accent)", ""), ("var(--mark)", "/"))


def yen(amount: Decimal | None) -> str:
    return "–" if amount is None else money(amount, YEN)


def percent(share: Decimal | None) -> str:
    return "–" if share is None else f"{share:.0%}"


def all_periods(rounds: Rounds) -> list[PlayedPeriod]:
    return [period for _played, periods in rounds for period in periods]


def best_and_others(rounds: Rounds) -> dict[str, Attempts]:
    """The periods that each played themselves, by the group's name. Empty unless both have some."""
    every = [pair for pair in attempts_in(all_periods(rounds)) if pair[1].is_own]
    played = [each for each, _periods in rounds]
    splits = {role: best_and_rest(played, role) for role in {each.role for _p, each in every}}
    groups = {}
    for place, name in enumerate((_("The best quarter"), _("The rest"))):
        traders = {(role, trader) for role, split in splits.items() for trader in split[place]}
        groups[name] = [pair for pair in every if (pair[1].role, pair[1].trader) in traders]
    return groups if all(groups.values()) else {}


def bars(
    labels: Sequence[str], series: Mapping[str, Sequence[Decimal | None]], **yaxis: Any
) -> Figure:
    places = list(range(len(labels)))
    traces = [
        {
            "type": "bar",
            "name": name,
            "x": places,
            "y": [None if height is None else float(height) for height in heights],
            "marker": {"color": colour, "pattern": {"shape": pattern}},
        }
        for (name, heights), (colour, pattern) in zip(series.items(), cycle(_BARS))
    ]
    xaxis = {"tickvals": places, "ticktext": [label(each) for each in labels]}
    return figure(traces, xaxis=xaxis, yaxis={"zeroline": True, **yaxis})
