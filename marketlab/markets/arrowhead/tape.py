"""A run's trades and quotes in time order, and what became of the latest order to trade."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from engines import arrowhead as tse
from engines.market import Timed
from engines.messages import Command, Side
from engines.prices import MS_PER_SECOND, from_units
from marketlab.kit.narrator import duration
from marketlab.kit.types import Context
from marketlab.markets.arrowhead.figures import average_price, figure, shares_in


class Print(NamedTuple):
    """All that traded at one time and price, or a quote that went up."""

    time_ms: int
    price: Decimal
    quantity: int = 0
    quote: tse.QuoteKind | None = None
    is_auction: bool = False
    parties: tuple[str, ...] = ()


def prints(history: Sequence[Timed]) -> list[Print]:
    found: list[Print] = []
    for time_ms, event in history:
        match event:
            case tse.Trade(buy, sell, price, quantity, method):
                is_auction = method is not tse.Method.ZARABA
                parties = tuple(name for name in (buy, sell) if name)
                if found and found[-1].quantity and found[-1][:2] == (time_ms, price):
                    earlier = found.pop()
                    quantity += earlier.quantity
                    parties += earlier.parties[:10]
                found.append(Print(time_ms, price, quantity, None, is_auction, parties))
            case tse.QuoteShown(kind, price=price):
                found.append(Print(time_ms, price, quote=kind))
            case tse.QuoteRenewed(price=price):
                found.append(Print(time_ms, price, quote=tse.QuoteKind.SPECIAL))
    return found


def tape_rows(shown: Sequence[Print]) -> list[Context]:
    return [
        each._asdict() | {"price": figure(each.price), "quantity": figure(each.quantity)}
        for each in shown
    ]


def receipt(steps: Sequence[Command], history: Sequence[Timed]) -> str:
    """How the latest order has fared, if it has traded."""
    order = next((step for step in reversed(steps) if isinstance(step, tse.Order)), None)
    if order is None:
        return ""
    own = [
        (time_ms, event)
        for time_ms, event in history
        if isinstance(event, tse.Trade) and order.id in (event.buy, event.sell)
    ]
    if not own:
        return ""
    trades = [trade for _time_ms, trade in own]
    rested = (t for t, event in history if isinstance(event, tse.Rested) and event.id == order.id)
    took_ms = own[-1][0] - min(next(rested, own[0][0]), own[0][0])
    sentence = {
        (Side.BUY, False): _("%(id)s bought %(got)s of %(size)s at once, averaging %(price)s yen."),
        (Side.SELL, False): _("%(id)s sold %(got)s of %(size)s at once, averaging %(price)s yen."),
        (Side.BUY, True): _(
            "%(id)s bought %(got)s of %(size)s in %(time)s, averaging %(price)s yen."
        ),
        (Side.SELL, True): _(
            "%(id)s sold %(got)s of %(size)s in %(time)s, averaging %(price)s yen."
        ),
    }[order.side, took_ms > 0]
    return sentence % {
        "id": order.id,
        "got": figure(shares_in(trades)),
        "size": figure(order.quantity),
        "time": duration(from_units(took_ms, MS_PER_SECOND)),
        "price": figure(average_price(trades)),
    }
