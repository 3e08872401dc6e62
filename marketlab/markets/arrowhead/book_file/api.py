"""Makes the JSON of a broker's API into a list of orders."""

import json
import re
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Side
from marketlab.markets.arrowhead.book_file.cells import side_in
from marketlab.markets.arrowhead.book_file.headings import Holds, heading_of
from marketlab.spreadsheets.sheets import Collector, Sheet

# kabu STATION's. Its BidPrice is the best sell and its AskPrice the best buy, so neither is read.
_LEVEL = re.compile(r"(Sell|Buy)\d+")
_MARKET_ORDERS = re.compile(r"MarketOrder(Sell|Buy)Qty")
_DEEPEST = 3


def read_json(text: str) -> tuple[list[Sheet], list[str]]:
    """A sheet of side, price and size, and a sentence that names the fields left out."""
    try:
        data = json.loads(text, parse_float=str, parse_int=str)
    except (ValueError, RecursionError):
        raise InputError(_("This JSON is damaged or cut short. Save it again.")) from None
    unused: dict[str, None] = {}
    if not (orders := list(_orders(data, unused, _DEEPEST))):
        raise InputError(
            _("This JSON has no book. Give Sell1 and Buy1, “bids” and “asks”, or “orders”.")
        )
    found = Collector()
    found.add("", [["side", "price", "size"], *orders])
    sentence = gettext("These fields are left out: %(fields)s")
    return found.sheets, [sentence % {"fields": ", ".join(unused)[:2000]}] if unused else []


def _orders(data: Any, unused: dict[str, None], depth: int) -> Iterator[list[str]]:
    if isinstance(data, list):
        if data and all(isinstance(each, dict) and _field(each, Holds.SIDE) for each in data):
            yield from (_order(each[_field(each, Holds.SIDE)], each, unused) for each in data)
        elif len(data) == 1 and depth:
            yield from _orders(data[0], unused, depth - 1)
        return
    for key, value in data.items() if isinstance(data, dict) else ():
        if (level := _LEVEL.fullmatch(key)) and isinstance(value, dict):
            yield _order(level[1], value, unused)
        elif market := _MARKET_ORDERS.fullmatch(key):
            yield [market[1], "market", str(value or "")]
        elif isinstance(value, list) and (side := side_in(key)):
            yield from (_order(side, each, unused) for each in value)
        elif depth and (inner := list(_orders(value, unused, depth - 1))):
            yield from inner
        else:
            unused[key] = None


def _order(side: Side | str, level: Any, unused: dict[str, None]) -> list[str]:
    if isinstance(level, list) and len(level) > 1:
        unused.update({f"[{at}]": None for at in range(2, min(len(level), 10))})
        return [str(side), str(level[0]), str(level[1])]
    fields = level if isinstance(level, dict) else {}
    price, size = _field(fields, Holds.PRICE), _field(fields, Holds.SIZE)
    if not price or not size:
        raise InputError(_("An order in this JSON lacks a price or a size."))
    used = (price, size, _field(fields, Holds.SIDE))
    unused.update({key: None for key in fields if key not in used})
    return [str(side), str(fields[price] or "market"), str(fields[size] or "")]


def _field(fields: dict[str, Any], holds: Holds) -> str:
    return next((key for key in fields if heading_of(key).holds is holds), "")
