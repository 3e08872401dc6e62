"""Makes a book's orders into a scenario."""

from collections.abc import Sequence
from decimal import Decimal

from django.utils.translation import gettext

from engines import arrowhead as tse
from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Refused, Side
from engines.scenario import Scenario
from marketlab.kit.books import BookLine
from marketlab.markets.arrowhead.figures import figure
from marketlab.markets.arrowhead.words import Words

USUAL_UNIT = 100


def scenario_from(
    lines: Sequence[BookLine], rules: tse.Rules, base_price: Decimal | None, unit: int | None
) -> Scenario:
    """A book that could trade as it stands starts before the open, and any other in session."""
    bids, offers = (
        [line.price for line in lines if line.side is side and line.price] for side in Side
    )
    best = [max(bids or offers) if bids else min(offers), min(offers) if offers else max(bids)]
    is_crossed = bool(bids and offers) and best[0] >= best[1]
    waits = is_crossed or any(line.price is None for line in lines)
    prices = sorted(bids + offers)
    if base_price is None:
        base_price = min(prices, key=lambda price: abs(2 * price - sum(best)))
    if unit is None:
        unit = 1 if any(line.quantity % USUAL_UNIT for line in lines) else USUAL_UNIT
    standard = tse.Arrowhead(tse.Setup(rules, base_price)).grid
    is_fine = rules is tse.Rules.TODAY and any(
        int(price * tse.TENTHS_PER_YEN) not in standard for price in prices
    )
    setup = tse.Setup(
        rules,
        base_price,
        unit,
        tse.Ticks.SMALL if is_fine else tse.Ticks.STANDARD,
        tse.Start.PREOPEN if waits else tse.Start.CONTINUOUS,
    )
    market = tse.Arrowhead(setup)
    orders = [tse.Order(_name(line), line.side, line.quantity, line.price) for line in lines]
    for line, order in zip(lines, orders, strict=True):
        if isinstance(refusal := market.check(order), Refused):
            reason = Words(setup).why(refusal)
            raise InputError(_("Row %(row)s is refused. %(reason)s"), row=line.row, reason=reason)
    return Scenario(tse.Arrowhead.name, setup, tuple(orders))


def _name(line: BookLine) -> str:
    if line.price is None:
        return gettext("Market buyer") if line.side is Side.BUY else gettext("Market seller")
    name = gettext("Buyer %(price)s") if line.side is Side.BUY else gettext("Seller %(price)s")
    return name % {"price": figure(line.price)}
