"""Template filters for a market's figures. Every template has them."""

from decimal import Decimal

from django import template

from engines.prices import MS_PER_SECOND
from marketlab.kit import narrator
from marketlab.kit.live import LiveMarket

register = template.Library()
register.filter("clock", narrator.clock)
register.filter("shares", narrator.shares)


@register.filter
def clock_seconds(time_ms: int) -> str:
    return narrator.clock(time_ms - time_ms % MS_PER_SECOND)


@register.filter
def price(value: Decimal | None, words: narrator.AnyNarrator) -> str:
    return "" if value is None else words.price(value)


@register.filter
def money(amount: Decimal, live: LiveMarket) -> str:
    return live.money(amount)


@register.filter
def per_share(amount: Decimal, live: LiveMarket) -> str:
    return live.per_share(amount)
