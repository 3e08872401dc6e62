"""Primex's own keys of a scenario's result."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from decimal import Decimal

from msgspec.structs import asdict

from engines.market import Timed
from engines.messages import Side
from engines.prices import plain
from engines.primex.commands import Setup
from engines.primex.costs import fixed_costs
from engines.primex.events import Filled, How, Returned
from engines.primex.view import AccountView

_BETWEEN_TWO_ORDERS = (How.MIDPOINT, How.AT_LIMIT, How.CROSS)


class _Totals:
    """Fees, savings and returned shares, by order id."""

    def __init__(self, history: Sequence[Timed]) -> None:
        self.fees: defaultdict[str, Decimal] = defaultdict(Decimal)
        self.savings: defaultdict[str, Decimal] = defaultdict(Decimal)
        self.returned: Counter[str] = Counter()
        for _time, event in history:
            if isinstance(event, Returned):
                self.returned[event.id] += event.quantity
            elif isinstance(event, Filled):
                self._add(event)

    def _add(self, fill: Filled) -> None:
        if fill.payer is not None:
            self.fees[fill.payer] += fill.fee
        self.savings[fill.order] += fill.improvement * fill.quantity
        if fill.how in _BETWEEN_TWO_ORDERS:
            other = fill.sell if fill.side is Side.BUY else fill.buy
            self.savings[other] += (fill.ask - fill.bid - fill.improvement) * fill.quantity


def outcome(history: Sequence[Timed]) -> dict[str, object]:
    totals = _Totals(history)
    return {
        "fees": {order: Decimal(plain(fee)) for order, fee in totals.fees.items() if fee},
        "returned": {order: shares for order, shares in totals.returned.items() if shares},
    }


def report(
    setup: Setup, history: Sequence[Timed], accounts: Sequence[AccountView]
) -> dict[str, object]:
    totals = _Totals(history)
    return {
        "fees": _written(totals.fees),
        "returned": dict(totals.returned),
        "savings": _written(totals.savings),
        "pamms": {
            account.trader: {
                "fee_share": plain(account.fee_share),
                "small_orders": {**asdict(test), "passed": test.passed},
            }
            for account in accounts
            if (test := account.small_order_test)
        },
        "fixed_costs": {
            name: _written(asdict(fixed_costs(firm.equipment)))
            for name, firm in setup.firms.items()
            if firm.equipment
        },
    }


def _written(amounts: dict[str, Decimal]) -> dict[str, str]:
    return {name: plain(amount) for name, amount in amounts.items()}
