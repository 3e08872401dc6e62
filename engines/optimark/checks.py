"""Finds what is wrong with a set-up, a quote or a profile."""

from collections.abc import Iterator
from decimal import Decimal

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Refused
from engines.optimark import limits, refusals
from engines.optimark.commands import Profile, ProfileClass, Quote, Setup
from engines.optimark.ticks import Ticks, from_tenths

_PRIORITIES = frozenset(from_tenths(tenths) for tenths in range(limits.FULL_PRIORITY + 1))


def check_setup(setup: Setup) -> None:
    ranges = (
        ("tick", setup.tick, limits.MIN_TICK, limits.MAX_PRICE),
        (
            "interval_seconds",
            setup.interval_seconds,
            limits.MIN_INTERVAL_SECONDS,
            limits.MAX_INTERVAL_SECONDS,
        ),
    )
    for place, value, lowest, highest in ranges:
        if value is not None and not _within(value, lowest, highest):
            raise InputError(
                _("%(value)s is out of range; use %(lowest)s to %(highest)s"),
                place,
                value=value,
                lowest=lowest,
                highest=f"{highest:,}",
            )


def quote_faults(quote: Quote, ticks: Ticks) -> Iterator[Refused]:
    for price, size in ((quote.bid, quote.bid_size), (quote.ask, quote.ask_size)):
        yield from _price_faults(None, price, ticks)
        yield from _size_faults(None, size)


def profile_faults(profile: Profile, ticks: Ticks) -> Iterator[Refused]:
    if profile.class_ == ProfileClass.CQS:
        yield refusals.ClassReserved(profile.id)
    if not 1 <= len(profile.regions) <= limits.MAX_REGIONS:
        yield refusals.RegionCountOutOfRange(profile.id, len(profile.regions), limits.MAX_REGIONS)
    for number, region in enumerate(profile.regions, start=1):
        yield from _price_faults(profile.id, region.price, ticks, number)
        yield from _size_faults(profile.id, region.max, number)
        yield from _size_faults(profile.id, region.min, number)
        if region.min > region.max:
            yield refusals.MinAboveMax(profile.id, region.min, region.max, number)
        if region.priority not in _PRIORITIES:
            yield refusals.PriorityOffScale(profile.id, Decimal(region.priority), number)
    if profile.cap is not None:
        yield from _size_faults(profile.id, profile.cap)


def _within(value: Decimal | int, lowest: Decimal | int, highest: Decimal | int) -> bool:
    return Decimal(value).is_finite() and lowest <= value <= highest


def _price_faults(
    order_id: str | None, price: Decimal, ticks: Ticks, region: int | None = None
) -> Iterator[Refused]:
    highest = limits.MAX_PRICE // ticks.tick
    if not _within(price, ticks.tick, highest * ticks.tick):
        yield refusals.PriceOutOfRange(
            order_id, Decimal(price), ticks.price(1), ticks.price(int(highest)), region
        )
    elif price % ticks.tick:
        below = int(price // ticks.tick)
        yield refusals.OffTick(
            order_id, Decimal(price), ticks.price(below), ticks.price(below + 1), region
        )


def _size_faults(order_id: str | None, size: int, region: int | None = None) -> Iterator[Refused]:
    if not limits.LOT <= size <= limits.MAX_SHARES:
        yield refusals.SizeOutOfRange(order_id, size, limits.LOT, limits.MAX_SHARES, region)
    elif odd := size % limits.LOT:
        yield refusals.OddLot(order_id, size, size - odd, size - odd + limits.LOT, region)
