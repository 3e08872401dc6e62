"""Primex's own keys of a scenario's result."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from decimal import Decimal

from msgspec.structs import asdict

from engines.market import Timed
from engines.messages import Side
from engines.prices import plain
from engines.primex.costs import fixed_costs
from engines.primex.events import Filled, How, Returned
from engines.primex.setup import Setup
from engines.primex.views import AccountView

_BETWEEN_TWO_ORDERS = (How.MIDPOINT, How.AT_LIMIT, How.CROSS)


def report(
    setup: Setup, history: Sequence[Timed], accounts: Sequence[AccountView]
) -> dict[str, object]:
    fees: defaultdict[str, Decimal] = defaultdict(Decimal)
    savings: defaultdict[str, Decimal] = defaultdict(Decimal)
    returned: Counter[str] = Counter()
    for _time, event in history:
        if isinstance(event, Returned):
            returned[event.id] += event.quantity
        elif isinstance(event, Filled):
            if event.payer is not None:
                fees[event.payer] += event.fee
            savings[event.order] += event.improvement * event.quantity
            if event.how in _BETWEEN_TWO_ORDERS:
                other = event.sell if event.side is Side.BUY else event.buy
                savings[other] += (event.ask - event.bid - event.improvement) * event.quantity
    return {
        "fees": _written(fees),
        "returned": dict(returned),
        "savings": _written(savings),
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
