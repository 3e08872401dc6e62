"""The debrief of rounds with client orders: what colours and sizes earned, and who drew what."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Final

from django.utils.translation import gettext as _

from engines.messages import Side
from engines.optimark import COLUMN_SHARES
from engines.optimark.grid import grid_from_regions
from engines.optimark.limits import FULL_PRIORITY
from engines.optimark.play.settings import GRID_TICKS, SIDE_OF_ROLE, grid_prices
from engines.optimark.play.worked_orders import Style, WorkedOrder, mean_gain, worked_orders
from engines.simulation.records import PlayedRound, best_and_rest
from marketlab.kit.slides import Exhibit, Slide, Table
from marketlab.markets.optimark.labels import full
from marketlab.markets.optimark.live.amounts import (
    cents_per_share,
    percentage,
    signed_cents,
    whole_dollars,
)
from marketlab.web.charts import Figure, figure

PROFILES_SHOWN: Final = 4
"""Of the best, and as many of the rest."""
_ACROSS: Final = 2
_GAP: Final = 0.08
_FRAME: Final = {
    "showgrid": False,
    "fixedrange": True,
    "showline": True,
    "mirror": True,
    "linecolor": "var(--line-strong)",
    "ticks": "",
}
"""Around each profile, whose white or black would otherwise run into the page."""
_NO_TABLE: Final = Table((), ())


def style_names() -> dict[Style, str]:
    return {
        Style.PLAIN: _("One colour, one limit"),
        Style.SIZES: _("One colour, limits by size"),
        Style.COLOURS: _("Colours, one limit"),
        Style.BOTH: _("Colours and sizes"),
    }


def measures(played: PlayedRound) -> dict[str, str]:
    orders = worked_orders([played])
    return {
        _("Part of the orders traded"): _part_traded(orders),
        _("Orders drawn with colours and sizes"): _part_with_both(orders),
        _("Gain an order"): whole_dollars(mean_gain(orders)),
    }


def slides(rounds: Sequence[PlayedRound]) -> list[Slide]:
    orders = worked_orders(rounds)
    if not orders:
        return []
    made = (_styles(orders), _picked_off(orders), _best(rounds, orders))
    return [slide for slide in made if slide]


def _styles(orders: Sequence[WorkedOrder]) -> Slide:
    names = style_names()
    groups = {style: [each for each in orders if each.style is style] for style in Style}
    drawn = {names[style]: group for style, group in groups.items() if group}
    gains = {name: mean_gain(group) or Decimal(0) for name, group in drawn.items()}
    if len(gains) > 1:
        least, *_between, most = sorted(gains, key=gains.__getitem__)
        finding = _(
            "“%(most)s” made the most, %(high)s an order. “%(least)s” made the least, %(low)s."
        ) % {
            "most": most,
            "high": whole_dollars(gains[most]),
            "least": least,
            "low": whole_dollars(gains[least]),
        }
    else:
        finding = _("Too few kinds of profile were drawn to compare them.")
    table = Table(
        (_("Profile"), _("Orders"), _("Shares traded"), _("Gain an order")),
        [
            (name, full(len(group)), _part_traded(group), whole_dollars(gains[name]))
            for name, group in drawn.items()
        ],
    )
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [float(gain) for gain in gains.values()],
        "y": list(gains),
        "marker": {"color": "var(--accent)"},
    }
    chart = figure(
        [bars],
        xaxis={"tickformat": "$,.0f", "nticks": 5},
        yaxis={"autorange": "reversed"},
        showlegend=False,
    )
    return Slide(
        _("What colours and sizes were worth"),
        _("A limit order is one colour and one limit. Did drawing more than that pay?"),
        finding,
        [Exhibit(_("Gain an order, for students and robots"), table, chart)],
    )


def _picked_off(orders: Sequence[WorkedOrder]) -> Slide | None:
    """Each kind's mean price, by how far the fund on the other side would go."""
    kinds = {_("One colour"): False, _("Several colours"): True}
    by_limit: dict[Decimal, list[WorkedOrder]] = {}
    for each in orders:
        side, matching = each.order.side, each.matchings[0]
        if each.traded and (limit := matching.fund_limit(side.opposite)) is not None:
            by_limit.setdefault(100 * side.sign * (matching.midpoint - limit), []).append(each)
    if not by_limit:
        return None
    limits = sorted(by_limit)
    cents = {
        name: [_price_gain(by_limit[limit], has_colours=has_colours) for limit in limits]
        for name, has_colours in kinds.items()
    }
    offered = [float(limit) for limit in limits]
    traces: list[dict[str, object]] = [
        {
            "name": _("The fund's limit"),
            "mode": "lines",
            "x": offered,
            "y": offered,
            "line": {"color": "var(--line-strong)", "dash": "dash"},
        }
    ]
    looks = (("var(--sell)", "square"), ("var(--accent)", "circle"))
    for (name, each_cents), (colour, symbol) in zip(cents.items(), looks, strict=True):
        traces.append(
            {
                "name": name,
                "mode": "lines+markers",
                "x": offered,
                "y": [None if each is None else float(each) for each in each_cents],
                "line": {"color": colour, "width": 3},
                "marker": {"symbol": symbol, "size": 12},
            }
        )
    chart = figure(
        traces,
        xaxis={"title": {"text": _("What the fund would give, in cents")}},
        yaxis={"title": {"text": _("What the desk got, in cents")}},
    )
    table = Table(
        (_("The fund's limit"), *kinds),
        [tuple(map(signed_cents, row)) for row in zip(limits, *cents.values(), strict=True)],
    )
    one, several = (signed_cents(_price_gain(orders, has_colours=each)) for each in kinds.values())
    finding = _(
        "Against the midpoint, one colour got %(one)s a share, and several colours %(several)s."
        " When all prices have the same priority, the earlier profile takes its pick."
    ) % {"one": one, "several": several}
    return Slide(
        _("Picked off"),
        _("A hidden fund was often ready to give you a good price. Who got it?"),
        finding,
        [Exhibit(_("Price a share against the midpoint: higher is better"), table, chart)],
    )


def _best(rounds: Sequence[PlayedRound], orders: Sequence[WorkedOrder]) -> Slide | None:
    best: list[str] = []
    rest: list[str] = []
    for role in SIDE_OF_ROLE:
        top, others = best_and_rest(rounds, role)
        best, rest = best + top, rest + others
    own = [each for each in orders if not each.was_stood_in]
    latest = {each.trader: each for each in own if each.profile}
    exhibits = []
    facts: dict[str, str] = {}
    for key, title, traders in (
        ("best", _("The top quarter's last profiles"), best),
        ("rest", _("The others' last profiles"), rest),
    ):
        theirs = [each for each in own if each.trader in traders]
        facts |= {key: _part_with_both(theirs), f"{key}_gain": whole_dollars(mean_gain(theirs))}
        if drew := [latest[trader] for trader in traders if trader in latest]:
            count = min(len(drew), PROFILES_SHOWN)
            spread = [drew[place * len(drew) // count] for place in range(count)]
            exhibits.append(Exhibit(title, _NO_TABLE, _gallery(spread)))
    if not exhibits:
        return None
    finding = _(
        "The top quarter used colours and sizes on %(best)s of their orders, and made %(best_gain)s"
        " an order. The others did on %(rest)s, and made %(rest_gain)s."
        " White is Yes, black is No, and the dotted line ends the urgent part."
    )
    return Slide(
        _("What the best desks drew"),
        _("What do you think the winners' profiles looked like?"),
        finding % facts,
        exhibits,
    )


def _gallery(orders: Sequence[WorkedOrder]) -> Figure:
    """Each profile as its owner saw it, in a small grid of its own."""
    traces: list[dict[str, object]] = []
    axes: dict[str, object] = {}
    for place, worked in enumerate(orders):
        down, across = divmod(place, _ACROSS)
        suffix = str(place + 1) if place else ""
        on_axes = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
        traces += [each | on_axes for each in _profile_traces(worked)]
        side = _("Buyer") if worked.order.side is Side.BUY else _("Seller")
        left, top = across / _ACROSS, 1 - down / _ACROSS
        axes[f"xaxis{suffix}"] = {
            "domain": [left + _GAP, left + 1 / _ACROSS - _GAP / 2],
            "anchor": on_axes["yaxis"],
            "title": {"text": side, "standoff": 4},
            "showticklabels": False,
            **_FRAME,
        }
        prices = grid_prices(worked.matchings[0].midpoint)
        axes[f"yaxis{suffix}"] = {
            "domain": [top - 1 / _ACROSS + _GAP, top],
            "anchor": on_axes["xaxis"],
            "tickvals": [float(price) for price in prices[::GRID_TICKS]],
            "tickformat": ".2f",
            **_FRAME,
        }
    return figure(traces, showlegend=False, **axes)


def _profile_traces(worked: WorkedOrder) -> list[dict[str, object]]:
    order, profile = worked.order, worked.profile
    assert profile
    prices, columns = grid_prices(worked.matchings[0].midpoint), order.shares // COLUMN_SHARES
    heights = [float(price) for price in prices]
    levels = range(FULL_PRIORITY + 1)
    return [
        {
            "type": "heatmap",
            "x": [column + 0.5 for column in range(columns)],
            "y": heights,
            "z": grid_from_regions(order.side, profile.regions, prices, columns, cap=profile.cap),
            "zmin": 0,
            "zmax": FULL_PRIORITY,
            "colorscale": [[n / FULL_PRIORITY, f"var(--priority-{n})"] for n in levels],
            "showscale": False,
            "hoverinfo": "skip",
        },
        {
            "mode": "lines",
            "x": [order.urgent // COLUMN_SHARES] * 2,
            "y": [heights[0], heights[-1]],
            "line": {"color": "var(--line-strong)", "dash": "dot", "width": 3},
            "hoverinfo": "skip",
        },
    ]


def _price_gain(orders: Sequence[WorkedOrder], *, has_colours: bool) -> Decimal | None:
    """In cents a share better than the midpoint."""
    alike = [each for each in orders if each.style and each.style.has_colours == has_colours]
    gains = (
        each.order.side.sign * (each.matchings[0].midpoint * each.traded - each.amount)
        for each in alike
    )
    return cents_per_share(sum(gains, Decimal(0)), sum(each.traded for each in alike))


def _part_traded(orders: Sequence[WorkedOrder]) -> str:
    return percentage(
        sum(each.traded for each in orders), sum(each.order.shares for each in orders)
    )


def _part_with_both(orders: Sequence[WorkedOrder]) -> str:
    return percentage(sum(each.style is Style.BOTH for each in orders), len(orders))
