"""The context of stage.html: whichever of the sandbox's views the learner has chosen."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from marketlab.kit.types import Context
from marketlab.markets.arrowhead import latency, lookup
from marketlab.markets.arrowhead.allocation import allocation
from marketlab.markets.arrowhead.auction import auction_now, curves, earlier_auction
from marketlab.markets.arrowhead.comparison import comparison
from marketlab.markets.arrowhead.figures import figure
from marketlab.markets.arrowhead.forms import PHASE_STEPS
from marketlab.markets.arrowhead.mid_turn import TokyoMoment, view_at

MAX_ORDERS_LISTED = 30
VIEWS = {
    "book": _("Book"),
    "rules": _("Three rule sets"),
    "auction": pgettext_lazy("Tokyo's call auction", "Auction"),
    "latency": _("Saw and got"),
    "lookup": _("Ticks and limits"),
}


def stage(moment: TokyoMoment) -> Context:
    options = moment.options
    chosen = options["view"] if options.get("view") in VIEWS else "book"
    delay_ms = _whole(options.get("delay"), latency.DEFAULT_DELAY_MS, 0, latency.MAX_DELAY_MS)
    seed = _whole(options.get("seed"), latency.DEFAULT_SEED, 1, latency.MAX_SEED)
    price = options.get("price", lookup.DEFAULT_PRICE)
    context: Context = {
        "views": VIEWS,
        "view": chosen,
        "phase_steps": PHASE_STEPS,
        "delay": {"value": delay_ms, "max": latency.MAX_DELAY_MS, "step": latency.STEP_MS},
        "seed": {"value": seed, "max": latency.MAX_SEED},
        "typed_price": price,
    }
    match chosen:
        case "rules":
            context["columns"] = comparison(moment.setup, moment.scenario.steps)
        case "auction":
            if auction := auction_now(moment, view_at(moment)) or earlier_auction(moment):
                context["curves"] = curves(moment.setup, auction)
                context["allocation"] = allocation(auction)
        case "latency":
            context["latency"] = latency.saw_and_got(seed, delay_ms)
        case "lookup":
            context["lookup"] = lookup.look_up(price)
        case _:
            context |= _open_orders(moment)
    return context


def _open_orders(moment: TokyoMoment) -> Context:
    orders = view_at(moment).orders
    return {
        "order_count": len(orders),
        "open_orders": [
            {
                "id": order.id,
                "side": order.side,
                "quantity": figure(order.quantity),
                "price": order.price,
                "cancel": {"action": "cancel", "id": order.id},
            }
            for order in reversed(orders[-MAX_ORDERS_LISTED:])
        ],
    }


def _whole(typed: str | None, default: int, low: int, high: int) -> int:
    is_number = typed is not None and typed.isdecimal() and len(typed) < 10
    return min(max(int(typed or 0), low), high) if is_number else default
