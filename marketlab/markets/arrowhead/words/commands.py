"""Sentences for the set-up and for what was asked."""

from django.utils.translation import gettext_lazy as _

from engines import arrowhead as tse
from engines.arrowhead import (
    Condition,
    Rules,
    Setup,
)
from engines.messages import Command, Side
from marketlab.kit.types import Text

_RULES = {
    Rules.BEFORE_ARROWHEAD: _("The Tokyo Stock Exchange in 2009, before its arrowhead system."),
    Rules.ARROWHEAD: _("The Tokyo Stock Exchange in 2010, with its fast new arrowhead system."),
    Rules.TODAY: _("The Tokyo Stock Exchange under the rules of 2024."),
}
_DAY = _(
    "The day starts from a base price of %(base_price)s, and prices must stay between %(low)s and "
    "%(high)s. Orders come in units of %(unit)s, and wait in a list called the book."
)
_STARTS = {
    tse.Start.PREOPEN: _("The market has not opened yet."),
    tse.Start.CONTINUOUS: _("It is the afternoon, and the last trade was at the base price."),
}

_LIMIT_ORDERS = {
    Side.BUY: _("%(id)s: buy %(quantity)s at %(price)s or less."),
    Side.SELL: _("%(id)s: sell %(quantity)s at %(price)s or more."),
}
_MARKET_ORDERS = {
    Side.BUY: _("%(id)s: buy %(quantity)s at any price (a market order)."),
    Side.SELL: _("%(id)s: sell %(quantity)s at any price (a market order)."),
}
_CONDITIONS = {
    Condition.ON_OPEN: _("It is for the opening auction only."),
    Condition.ON_CLOSE: _("It is for the closing auction only."),
    Condition.FUNARI: _("If still unfilled at the close, it will take any price (funari)."),
    Condition.IOC: _("Whatever cannot trade at once is to be dropped (immediate or cancel)."),
}
_AMENDMENTS = {  # by whether a price and a quantity are given
    (True, True): _("Change %(id)s to %(quantity)s at %(price)s."),
    (True, False): _("Change the price of %(id)s to %(price)s."),
    (False, True): _("Change %(id)s so that it has %(quantity)s left."),
    (False, False): _("Change %(id)s."),
}
_PHASE_STEPS: dict[type[Command], Text] = {
    tse.Open: _("Open the session."),
    tse.Lunch: _("Close the morning session."),
    tse.Preclose: _("Start collecting orders for the close."),
    tse.Close: _("Close the day."),
    tse.Halt: _("Halt trading."),
    tse.Resume: _("Lift the halt."),
}


def opening(setup: Setup) -> list[Text]:
    is_small = setup.ticks == tse.Ticks.SMALL
    return [
        _RULES[setup.rules],
        _DAY,
        _("This large stock has finer price steps than most.") if is_small else "",
        _STARTS[setup.phase],
    ]


def sentences(command: Command) -> list[Text]:
    """Empty for a command that every market has."""
    match command:
        case tse.Order(order_id, side, _quantity, price, condition, trader):
            return [
                (_MARKET_ORDERS if price is None else _LIMIT_ORDERS)[side],
                _CONDITIONS[condition] if condition else "",
                _("It comes from %(trader)s.") if trader not in (None, order_id) else "",
            ]
        case tse.Amend(_id, price, quantity):
            return [_AMENDMENTS[price is not None, quantity is not None]]
    step = _PHASE_STEPS.get(type(command))
    return [step] if step else []
