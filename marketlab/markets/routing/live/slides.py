"""Each round's headline figures, and the debrief's slides on rounds without turns."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Final

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from engines.routing import Venue
from engines.routing.play.outcomes import OrderFlow, flow_of
from engines.routing.play.settings import Ways, has_turns
from engines.routing.play.turns import moves_of
from engines.routing.venues import PTS_VENUES
from engines.simulation.records import PlayedRound
from marketlab.kit.money import per_share
from marketlab.kit.slides import Exhibit, Slide, Table
from marketlab.kit.types import Text
from marketlab.markets.arrowhead.figures import figure
from marketlab.markets.routing.currency import PADDED_YEN
from marketlab.web import charts
from marketlab.web.templatetags.parts import translated

SCORE_LABELS: Final = {
    "improvement": gettext_lazy("Paid below the benchmark"),
    "slippage": gettext_lazy("Paid above the benchmark"),
    "commission": gettext_lazy("Commission"),
    "unfinished": gettext_lazy("Shares not bought"),
}
_COSTS: Final = ("improvement", "slippage", "commission")
_STYLES: Final = (("var(--accent)", ""), ("var(--sell)", "/"), ("var(--line-strong)", "."))


def average(amount: Decimal) -> str:
    return per_share(round(amount, 2), PADDED_YEN)


def percentage(part: Decimal) -> str:
    return f"{part:.0f}%"


def measures(played: PlayedRound) -> dict[str, str]:
    flow = flow_of(played)
    figures = {
        _("Price improvement a share"): average(flow.per_share("improvement")),
        _("Gain a share, after all costs"): average(flow.per_share(*_COSTS)),
    }
    if not has_turns(played.settings):
        missed = percentage(flow.miss_rate) if flow.sent_to_pts else "–"
        return figures | {_("Routed shares that missed"): missed}
    ways = Counter(move.way for move in moves_of(played))
    routed = ways[Ways.PRICE] + ways[Ways.R_CROSS]
    free = percentage(Decimal(100 * ways[Ways.R_CROSS]) / routed) if routed else "–"
    return figures | {_("Routed orders that went free"): free}


def slides(rounds: Sequence[PlayedRound]) -> list[Slide]:
    flows = [
        replace(flow, title=translated(flow.title)) for flow in map(flow_of, rounds) if flow.bought
    ]
    if not flows:
        return []
    slides = (_venues(flows), _costs(flows), _zero_commission(flows), _misses(flows))
    return [slide for slide in slides if slide]


def bars(
    names: Sequence[str], series: Mapping[Text, Sequence[Decimal]], axis: str, mode: str = "group"
) -> charts.Figure:
    places = list(range(len(names)))  # not the names, since a round may have been played twice
    traces = [
        {
            "type": "bar",
            "name": str(name),
            "x": places,
            "y": [round(float(value), 2) for value in values],
            "marker": {"color": colour, "pattern": {"shape": shape, "fillmode": "overlay"}},
            "hoverinfo": "y+name",
        }
        for (name, values), (colour, shape) in zip(series.items(), _STYLES, strict=False)
    ]
    return charts.figure(
        traces,
        barmode=mode,
        xaxis={"tickvals": places, "ticktext": [*map(charts.label, names)], "showgrid": False},
        yaxis={"title": {"text": axis}, "zeroline": True, "zerolinecolor": "var(--line-strong)"},
    )


def _venues(flows: list[OrderFlow]) -> Slide:
    kinds = {
        _("Private markets"): PTS_VENUES,
        "TSE": (Venue.TSE,),
        _("Dark pool"): (Venue.R_CROSS,),
    }
    series: dict[Text, list[Decimal]] = {
        name: [flow.bought_on(*venues) for flow in flows] for name, venues in kinds.items()
    }
    rows = [
        [f.title, *(percentage(f.bought_on(*venues)) for venues in kinds.values())] for f in flows
    ]
    most = max(flows, key=lambda flow: flow.bought_on(*PTS_VENUES))
    finding = _("The private markets did best in “%(round)s”, with %(part)s of the shares bought.")
    chart = bars([flow.title for flow in flows], series, _("% of shares"), "stack")
    return Slide(
        _("Where the shares came from"),
        _("How much of your buying was done on the exchange?"),
        finding % {"round": most.title, "part": percentage(most.bought_on(*PTS_VENUES))},
        [Exhibit(_("Shares bought, by kind of venue"), Table([_("Round"), *kinds], rows), chart)],
    )


def _costs(flows: list[OrderFlow]) -> Slide:
    series: dict[Text, list[Decimal]] = {
        SCORE_LABELS[kind]: [flow.per_share(kind) for flow in flows] for kind in _COSTS
    }
    rows = [
        [flow.title, *(average(flow.per_share(k)) for k in _COSTS), _net(flow)] for flow in flows
    ]
    table = Table([_("Round"), *map(str, series), _("In all")], rows)
    best = max(flows, key=lambda flow: flow.per_share(*_COSTS))
    finding = _("“%(round)s” came out best, at %(gain)s a share against the TSE's best offer.")
    chart = bars([flow.title for flow in flows], series, _("Yen a share"))
    return Slide(
        _("What a share really cost"),
        _("Which way of buying was the cheapest, with everything counted?"),
        finding % {"round": best.title, "gain": _net(best)},
        [Exhibit(_("Gains and costs on each share bought"), table, chart)],
    )


def _net(flow: OrderFlow) -> str:
    return average(flow.per_share(*_COSTS))


def _zero_commission(flows: list[OrderFlow]) -> Slide | None:
    paid, free = (
        next((flow for flow in flows if flow.ways == {way}), None)
        for way in (Ways.PRICE, Ways.R_CROSS)
    )
    if paid is None or free is None:
        return None
    saved = -paid.per_share("commission")
    lost = paid.per_share("improvement", "slippage") - free.per_share("improvement", "slippage")
    if lost <= 0:
        finding = _("Here, nothing: it saved %(saved)s a share, and its prices were no worse.")
    elif lost > saved:
        finding = _(
            "It saved %(saved)s a share and paid %(lost)s more in price. The free router would "
            "have won only against a commission above %(lost)s a share."
        )
    else:
        finding = _(
            "It paid %(lost)s a share more in price, but saved %(saved)s. The price router would "
            "have won with a commission below %(lost)s a share."
        )
    amounts = {_("Commission saved"): saved, _("Lost in price"): lost}
    rows = [[name, average(amount)] for name, amount in amounts.items()]
    chart = bars(list(amounts), {_("Yen a share"): list(amounts.values())}, _("Yen a share"))
    table = Table([_("Effect"), _("On each share")], rows)
    return Slide(
        _("The price of zero commission"),
        _("What did the free router cost you?"),
        finding % {"saved": average(saved), "lost": average(lost)},
        [Exhibit(_("The free router against the price router"), table, chart)],
    )


def _misses(flows: list[OrderFlow]) -> Slide | None:
    routed = [flow for flow in flows if flow.sent_to_pts]
    if not routed:
        return None
    worst = max(routed, key=lambda flow: flow.miss_rate)
    finding = _(
        "In “%(round)s”, %(part)s of the shares routed to a private market found the offer gone, "
        "and went on to the TSE."
    )
    rows = [
        [f.title, figure(f.sent_to_pts), figure(f.missed), percentage(f.miss_rate)] for f in routed
    ]
    table = Table([_("Round"), _("Shares sent"), _("Missed"), _("Rate")], rows)
    rates: dict[Text, list[Decimal]] = {_("Missed"): [flow.miss_rate for flow in routed]}
    chart = bars([flow.title for flow in routed], rates, _("% of shares"))
    return Slide(
        _("Parts that missed"),
        _("How often was an offer gone by the time that your order arrived?"),
        finding % {"round": worst.title, "part": percentage(worst.miss_rate)},
        [Exhibit(_("Routed shares that missed"), table, chart)],
    )
