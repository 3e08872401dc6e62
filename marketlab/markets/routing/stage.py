"""The context of stage.html: the send buttons, the phase steps and the open orders."""

from marketlab.kit.types import Context
from marketlab.markets.arrowhead.forms import PHASE_STEPS
from marketlab.markets.routing import books
from marketlab.markets.routing.journey import RoutingMoment
from marketlab.markets.routing.replays import WAYS

MAX_ORDERS_LISTED = 30


def stage(moment: RoutingMoment) -> Context:
    orders = books.books_at(moment)[0].orders
    return {
        "ways": WAYS,
        "phase_steps": PHASE_STEPS,
        "order_count": len(orders),
        "open_orders": [
            (order, {"action": "cancel", "id": order.id})
            for order in reversed(orders[-MAX_ORDERS_LISTED:])
        ],
    }
