"""The rules that a command must meet on entry.

Each check yields the faults that it finds. Only the first is ever asked for, so a later line may
rely on the earlier ones having passed.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import TypeAlias

from engines.messages import Cancel, Command, IdInUse, NothingToCancel, Refused, Side
from engines.primex import refusals as no
from engines.primex import rules
from engines.primex.book import Auction, PublicQuote
from engines.primex.commands import (
    Capacity,
    Cross,
    Divert,
    GoAlong,
    Guarantee,
    Match,
    Order,
    Pri,
    Quote,
    Respond,
    SetClearingLimit,
    SetCreditLimit,
    trader_of,
)
from engines.primex.floor import Floor
from engines.primex.rules import CENT, dollars, units

Faults: TypeAlias = Iterator[Refused]

_RESERVED_ID = re.compile(rf"|{rules.PAMM}|{rules.AWAY}|#[0-9]+")


def first_fault(floor: Floor, command: Command) -> Refused | None:
    return next(_faults(floor, command), None)


def offered_gain(response: Respond, order: Auction, quote: PublicQuote) -> int:
    """What a response offers the order, before it is held at the opposite quote."""
    if response.price is not None:
        return quote.gain(order.side, units(response.price))
    return (response.offset or 0) * CENT


def _faults(floor: Floor, command: Command) -> Faults:
    if isinstance(command, Order | Pri | GoAlong | Respond | Cross):
        yield from _new_id(floor, command.id, command.id)
    match command:
        case Quote():
            yield from _quote(command)
        case Order():
            yield from _order(floor, command)
        case Pri():
            yield from _pri(floor, command)
        case GoAlong():
            if command.quantity < rules.SMALLEST_GO_ALONG:
                yield no.IndicationTooSmall(command.id, None, rules.SMALLEST_GO_ALONG)
            yield from _room(floor, command, command.quantity, rests=True)
        case Respond():
            yield from _response(floor, command)
        case Cross():
            yield from _cross(floor, command)
        case Divert(trader, quantity):
            yield from _pamm(floor, None, trader)
            yield from _order_size(None, quantity)
        case Cancel(entry_id) if entry_id not in floor.book.open:
            yield NothingToCancel(entry_id)
        case SetClearingLimit(firm) if firm not in floor.ledger.firms:
            yield no.NoSuchFirm(None, firm)
        case SetClearingLimit(_, limit) | SetCreditLimit(_, limit) if not rules.is_limit(limit):
            yield no.LimitNotAllowed(None, rules.HIGHEST_LIMIT)


def _quote(quote: Quote) -> Faults:
    yield from _price(None, quote.bid)
    yield from _price(None, quote.ask)
    yield from _at_least(None, 1, bid_size=quote.bid_size, ask_size=quote.ask_size)
    if quote.bid > quote.ask:
        yield no.QuoteCrossed(None, dollars(units(quote.ask)))


def _order(floor: Floor, order: Order) -> Faults:
    yield from _order_size(order.id, order.quantity)
    allowed_seconds = rules.EXPOSURE_SECONDS if order.price is None else (0,)
    if order.exposure_seconds not in allowed_seconds:
        yield no.ExposureNotAllowed(order.id, allowed_seconds)
    if order.price is not None:
        yield from _price(order.id, order.price)
        quote = floor.quote
        if quote.gain(order.side, units(order.price)) > quote.spread:
            bound = dollars(quote.price(order.side.opposite))
            yield no.LimitOutsideQuote(order.id, order.side, bound)
    yield from _options(floor, order)
    yield from _room(floor, order, order.quantity, rests=order.exposure_seconds > 0)


def _options(floor: Floor, order: Order) -> Faults:
    trader = trader_of(order)
    yield from _at_least(order.id, 0, min_improvement=order.min_improvement)
    if order.match or order.guarantee:
        yield from _pamm(floor, order.id, trader)
    chosen = [name for name in ("min_improvement", "match", "guarantee") if getattr(order, name)]
    if len(chosen) > 1:
        yield no.OptionsClash(order.id, tuple(chosen))
    is_principal = order.capacity is Capacity.PRINCIPAL
    if order.min_improvement and is_principal and floor.ledger.peek(trader).profile.pamm:
        yield no.MinimumOnPrincipalOrder(order.id)
    if order.match is Match.BLOCK and order.quantity < rules.SMALLEST_BLOCK:
        yield no.BlockTooSmall(order.id, rules.SMALLEST_BLOCK)
    if order.guarantee:
        yield from _guarantee(order.id, order.guarantee)


def _guarantee(order_id: str, guarantee: Guarantee) -> Faults:
    if (guarantee.quantity is None) == (guarantee.multiple is None):
        yield no.GuaranteeUnclear(order_id)
    yield from _at_least(order_id, 1, guarantee=guarantee.quantity or guarantee.multiple or 0)


def _pri(floor: Floor, pri: Pri) -> Faults:
    yield from _at_least(pri.id, 0, offset=pri.offset)
    sizes = rules.SMALLEST_PRI_BY_OFFSET
    smallest = sizes[min(pri.offset, len(sizes) - 1)]
    if pri.quantity < smallest:
        yield no.IndicationTooSmall(pri.id, pri.offset, smallest)
    largest_offset = max(rules.ALWAYS_ALLOWED_OFFSET_CENTS, floor.quote.spread // CENT)
    if pri.offset > largest_offset:
        yield no.PassesOppositeQuote(pri.id, largest_offset)
    yield from _at_least(pri.id, 1, per_auction=pri.per_auction)
    if pri.days not in rules.PRI_DAYS:
        yield no.DaysNotAllowed(pri.id, rules.PRI_DAYS)
    yield from _room(floor, pri, pri.quantity, rests=True)


def _response(floor: Floor, response: Respond) -> Faults:
    prices_given = (response.offset is not None) + (response.price is not None) + response.all
    if prices_given != 1 or response.all == (response.quantity is not None):
        yield no.ResponseUnclear(response.id)
    yield from _at_least(response.id, 1, quantity=response.quantity)
    if response.price is not None:
        yield from _price(response.id, response.price)
    order = floor.book.auction_named(response.order)
    if order is None:
        yield no.NoSuchAuction(response.id, response.order)
    elif offered_gain(response, order, floor.quote) < 0:
        bound = dollars(floor.quote.price(order.side))
        yield no.WorseThanQuote(response.id, order.side.opposite, bound)
    else:
        yield from _room(floor, response, response.quantity or order.left, rests=False)


def _cross(floor: Floor, cross: Cross) -> Faults:
    for side in Side:
        yield from _new_id(floor, cross.id, cross.order_id(side))
    yield from _pamm(floor, cross.id, trader_of(cross))
    if cross.quantity < rules.SMALLEST_BLOCK:
        yield no.BlockTooSmall(cross.id, rules.SMALLEST_BLOCK)
    if cross.quantity > rules.LARGEST_ORDER:
        yield no.SizeOutOfRange(cross.id, rules.SMALLEST_BLOCK, rules.LARGEST_ORDER)
    yield from _room(floor, cross, 2 * cross.quantity, rests=False)


def _room(
    floor: Floor, entry: Order | Pri | GoAlong | Respond | Cross, shares: int, *, rests: bool
) -> Faults:
    trader = trader_of(entry)
    account, ask = floor.ledger.peek(trader), floor.quote.ask
    for refusal, holder, allowance in (
        (no.CreditLimitPassed, trader, account.credit),
        (no.ClearingLimitPassed, account.profile.firm, account.clearing),
    ):
        if holder and allowance.limit is not None:
            room = (units(allowance.limit) - allowance.traded_today) // ask - allowance.open_shares
            if shares > room:
                yield refusal(entry.id, holder, allowance.limit, max(room, 0))
    if rests and (
        len(floor.book.open) >= rules.MAX_OPEN
        or len(floor.book.entries_of(trader)) >= rules.MAX_OPEN_PER_TRADER
    ):
        yield no.TooManyOpen(entry.id, rules.MAX_OPEN_PER_TRADER, rules.MAX_OPEN)
    if floor.trade_count >= rules.MAX_TRADES:
        yield no.TooManyTrades(entry.id, rules.MAX_TRADES)


def _new_id(floor: Floor, command_id: str, wanted: str) -> Faults:
    if wanted in floor.owners or _RESERVED_ID.fullmatch(wanted):
        yield IdInUse(command_id)


def _pamm(floor: Floor, command_id: str | None, trader: str) -> Faults:
    if not floor.ledger.peek(trader).profile.pamm:
        yield no.PammOnly(command_id, trader)


def _order_size(command_id: str | None, quantity: int) -> Faults:
    if not rules.SMALLEST_ORDER <= quantity <= rules.LARGEST_ORDER:
        yield no.SizeOutOfRange(command_id, rules.SMALLEST_ORDER, rules.LARGEST_ORDER)


def _price(command_id: str | None, price: Decimal) -> Faults:
    if not rules.is_price(price):
        yield no.PriceNotAllowed(command_id, rules.LOWEST_PRICE, rules.HIGHEST_PRICE)


def _at_least(command_id: str | None, smallest: int, **fields: int | None) -> Faults:
    for field, value in fields.items():
        if value is not None and value < smallest:
            yield no.TooSmall(command_id, field, smallest)
