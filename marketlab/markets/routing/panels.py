"""What stands beside the books: the router's checklist, the receipt, and the ways compared."""

from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from engines import routing as sor
from engines.messages import Audience, Side
from engines.routing import Criterion
from marketlab.kit.money import money
from marketlab.kit.types import Context, Text
from marketlab.markets.arrowhead.figures import figure, percent
from marketlab.markets.routing.currency import BARE_YEN
from marketlab.markets.routing.journey import Journey, RoutingMoment
from marketlab.markets.routing.replays import WAYS, outcomes, way_of

_CHECKS = {
    Criterion.IN_HOURS: _("Within the routers' hours"),
    Criterion.ROUTERS_UP: _("The routers are working"),
    Criterion.FEED_UP: _("The TSE's prices are coming in"),
    Criterion.NO_QUOTE: _("The TSE is not calling for orders"),
    Criterion.NO_ITAYOSE: _("No auction is awaited"),
    Criterion.HAS_BENCHMARK: _("There is a benchmark to beat"),
    Criterion.WITHIN_DAY_RANGE: _("No higher than today's high"),
    Criterion.NEAR_LAST_PRICE: _("Near the TSE's last price"),
}
_CHECKS_OF_A_SALE = _CHECKS | {Criterion.WITHIN_DAY_RANGE: _("No lower than today's low")}


class ChecklistItem(NamedTuple):
    label: Text
    passed: bool | None
    comparison: str = ""


def checklist(decision: sor.Routed | None) -> list[ChecklistItem]:
    if decision is None:
        return [ChecklistItem(label, None) for label in _CHECKS.values()]
    labels = _CHECKS if decision.side is Side.BUY else _CHECKS_OF_A_SALE
    return [
        ChecklistItem(labels[each.criterion], each.passed, _compared(each))
        for each in decision.checks
    ]


def _compared(check: sor.Check) -> str:
    if check.price is None or check.bound is None:
        return ""
    sign = "<" if check.price < check.bound else ">" if check.price > check.bound else "="
    return f"{figure(check.price)} {sign} {figure(round(check.bound, 2))}"


def receipt_lines(receipt: sor.Receipt) -> dict[str, str]:
    improvement = receipt.improvement
    return {
        "filled": figure(receipt.filled),
        "average": figure(round(receipt.value / receipt.filled, 2)),
        "benchmark": figure(receipt.benchmark) if receipt.benchmark else "",
        "improvement": "" if improvement is None else money(_rounded(improvement), BARE_YEN),
        "commission": money(_rounded(receipt.commission), BARE_YEN),
        "net": money(_rounded(receipt.net), BARE_YEN),
    }


def comparison(moment: RoutingMoment, journey: Journey | None) -> list[Context]:
    """What each way of sending the order would have saved. It is blank until every part has
    arrived, and for anyone but the referee, because a replay would reveal hidden orders."""
    is_landed = not any(
        order.travelling
        for order in moment.after.orders
        if journey and order.id == journey.order.id
    )
    is_told = moment.is_settled and is_landed and moment.viewer is Audience.REFEREE
    if not (journey and journey.receipt and is_told) or journey.is_split_by_hand:
        return [{"label": label} for label in WAYS.values()]
    steps = tuple(turn.command for turn in moment.turns)
    results = outcomes(moment.setup, steps, journey.turn_index)
    largest = max(abs(each.saving or Decimal(0)) for each in results)
    return [
        {
            "label": WAYS[way],
            "is_known": True,
            "is_used": way == way_of(journey.order),
            "filled": figure(receipt.filled if receipt else 0),
            "saving": "" if saving is None else money(_rounded(saving), BARE_YEN, is_signed=True),
            "is_loss": saving is not None and saving < 0,
            "width": percent(abs(saving or Decimal(0)), largest),
        }
        for way, receipt, saving in results
    ]


def _rounded(amount: Decimal) -> Decimal:
    """To the nearest yen, unless the amount is so small that this would hide most of it."""
    return round(amount, 2 if abs(amount) < 10 else 0)
