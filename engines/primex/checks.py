"""The rules that a set-up must meet, and that a command must meet on entry.

Each check of a command yields the faults that it finds. Only the first is ever asked for, so a
later line may rely on the earlier ones having passed.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import TypeAlias

from engines.errors import InputError
from engines.errors import gettext_noop as _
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
    Setup,
    trader_of,
)
from engines.primex.costs import Equipment, fixed_costs
from engines.primex.rules import CENT, dollars, units
from engines.primex.state import MarketState

Faults: TypeAlias = Iterator[Refused]

_RESERVED_ID = re.compile(rf"|{rules.PAMM}|{rules.AWAY}|#[0-9]+")


def first_fault(state: MarketState, command: Command) -> Refused | None:
    return next(_faults(state, command), None)


def offered_gain(response: Respond, order: Auction, quote: PublicQuote) -> int:
    """What a response offers the order, before it is held at the opposite quote."""
    if response.price is not None:
        return quote.gain(order.side, units(response.price))
    return (response.offset or 0) * CENT


def _faults(state: MarketState, command: Command) -> Faults:
    if isinstance(command, Order | Pri | GoAlong | Respond | Cross):
        yield from _new_id(state, command.id, command.id)
    match command:
        case Quote():
            yield from _quote(command)
        case Order():
            yield from _order(state, command)
        case Pri():
            yield from _pri(state, command)
        case GoAlong():
            if command.quantity < rules.SMALLEST_GO_ALONG:
                yield no.IndicationTooSmall(command.id, None, rules.SMALLEST_GO_ALONG)
            yield from _room(state, command, command.quantity, rests=True)
        case Respond():
            yield from _response(state, command)
        case Cross():
            yield from _cross(state, command)
        case Divert(trader, quantity):
            yield from _pamm(state, None, trader)
            yield from _order_size(None, quantity)
        case Cancel(entry_id) if entry_id not in state.book.open:
            yield NothingToCancel(entry_id)
        case SetClearingLimit(firm) if firm not in state.ledger.firms:
            yield no.NoSuchFirm(None, firm)
        case SetClearingLimit() | SetCreditLimit() if not rules.is_limit(command.limit):
            yield no.LimitNotAllowed(None, rules.HIGHEST_LIMIT)


def _quote(quote: Quote) -> Faults:
    yield from _price(None, quote.bid)
    yield from _price(None, quote.ask)
    yield from _at_least(None, 1, bid_size=quote.bid_size, ask_size=quote.ask_size)
    if quote.bid > quote.ask:
        yield no.QuoteCrossed(None, dollars(units(quote.ask)))


def _order(state: MarketState, order: Order) -> Faults:
    yield from _order_size(order.id, order.quantity)
    allowed_seconds = rules.EXPOSURE_SECONDS if order.price is None else (0,)
    if order.exposure_seconds not in allowed_seconds:
        yield no.ExposureNotAllowed(order.id, allowed_seconds)
    if order.price is not None:
        yield from _price(order.id, order.price)
        quote = state.quote
        if quote.gain(order.side, units(order.price)) > quote.spread:
            bound = dollars(quote.price(order.side.opposite))
            yield no.LimitOutsideQuote(order.id, order.side, bound)
    yield from _options(state, order)
    yield from _room(state, order, order.quantity, rests=order.exposure_seconds > 0)


def _options(state: MarketState, order: Order) -> Faults:
    trader = trader_of(order)
    yield from _at_least(order.id, 0, min_improvement=order.min_improvement)
    if order.match or order.guarantee:
        yield from _pamm(state, order.id, trader)
    options = {
        "min_improvement": order.min_improvement,
        "match": order.match,
        "guarantee": order.guarantee,
    }
    chosen = [name for name, value in options.items() if value]
    if len(chosen) > 1:
        yield no.OptionsClash(order.id, tuple(chosen))
    is_principal = order.capacity is Capacity.PRINCIPAL
    if order.min_improvement and is_principal and state.ledger.peek(trader).profile.pamm:
        yield no.MinimumOnPrincipalOrder(order.id)
    if order.match is Match.BLOCK and order.quantity < rules.SMALLEST_BLOCK:
        yield no.BlockTooSmall(order.id, rules.SMALLEST_BLOCK)
    if order.guarantee:
        yield from _guarantee(order.id, order.guarantee)


def _guarantee(order_id: str, guarantee: Guarantee) -> Faults:
    if (guarantee.quantity is None) == (guarantee.multiple is None):
        yield no.GuaranteeUnclear(order_id)
    yield from _at_least(order_id, 1, guarantee=guarantee.quantity or guarantee.multiple or 0)


def _pri(state: MarketState, pri: Pri) -> Faults:
    yield from _at_least(pri.id, 0, offset=pri.offset)
    sizes = rules.SMALLEST_PRI_BY_OFFSET
    smallest = sizes[min(pri.offset, len(sizes) - 1)]
    if pri.quantity < smallest:
        yield no.IndicationTooSmall(pri.id, pri.offset, smallest)
    largest_offset = max(rules.ALWAYS_ALLOWED_OFFSET_CENTS, state.quote.spread // CENT)
    if pri.offset > largest_offset:
        yield no.PassesOppositeQuote(pri.id, largest_offset)
    yield from _at_least(pri.id, 1, per_auction=pri.per_auction)
    if pri.days not in rules.PRI_DAYS:
        yield no.DaysNotAllowed(pri.id, rules.PRI_DAYS)
    yield from _room(state, pri, pri.quantity, rests=True)


def _response(state: MarketState, response: Respond) -> Faults:
    prices_given = (response.offset is not None) + (response.price is not None) + response.all
    if prices_given != 1 or response.all == (response.quantity is not None):
        yield no.ResponseUnclear(response.id)
    yield from _at_least(response.id, 1, quantity=response.quantity)
    if response.price is not None:
        yield from _price(response.id, response.price)
    order = state.book.auction_named(response.order)
    if order is None:
        yield no.NoSuchAuction(response.id, response.order)
    elif offered_gain(response, order, state.quote) < 0:
        bound = dollars(state.quote.price(order.side))
        yield no.WorseThanQuote(response.id, order.side.opposite, bound)
    else:
        yield from _room(state, response, response.quantity or order.left, rests=False)


def _cross(state: MarketState, cross: Cross) -> Faults:
    for side in Side:
        yield from _new_id(state, cross.id, cross.order_id(side))
    yield from _pamm(state, cross.id, trader_of(cross))
    if cross.quantity < rules.SMALLEST_BLOCK:
        yield no.BlockTooSmall(cross.id, rules.SMALLEST_BLOCK)
    if cross.quantity > rules.LARGEST_ORDER:
        yield no.SizeOutOfRange(cross.id, rules.SMALLEST_BLOCK, rules.LARGEST_ORDER)
    yield from _room(state, cross, 2 * cross.quantity, rests=False)


def _room(
    state: MarketState, entry: Order | Pri | GoAlong | Respond | Cross, shares: int, *, rests: bool
) -> Faults:
    trader = trader_of(entry)
    account, ask = state.ledger.peek(trader), state.quote.ask
    for refusal, holder, usage in (
        (no.CreditLimitPassed, trader, account.credit),
        (no.ClearingLimitPassed, account.profile.firm, account.clearing),
    ):
        if holder and usage.limit is not None:
            room = (units(usage.limit) - usage.traded_today) // ask - usage.open_shares
            if shares > room:
                yield refusal(entry.id, holder, usage.limit, max(room, 0))
    if rests and (
        len(state.book.open) >= rules.MAX_OPEN
        or len(state.book.entries_of(trader)) >= rules.MAX_OPEN_PER_TRADER
    ):
        yield no.TooManyOpen(entry.id, rules.MAX_OPEN_PER_TRADER, rules.MAX_OPEN)
    if state.trade_count >= rules.MAX_TRADES:
        yield no.TooManyTrades(entry.id, rules.MAX_TRADES)


def _new_id(state: MarketState, command_id: str, wanted: str) -> Faults:
    if wanted in state.owners or _RESERVED_ID.fullmatch(wanted):
        yield IdInUse(command_id)


def _pamm(state: MarketState, command_id: str | None, trader: str) -> Faults:
    if not state.ledger.peek(trader).profile.pamm:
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


def check_setup(setup: Setup) -> None:
    """Raises `InputError` if a market cannot start from `setup`."""
    _check_quote(setup)
    if not rules.is_share(setup.pamm_fee_share):
        raise InputError(_("a share must be from 0 to 1"), "pamm_fee_share")
    for name, trader in setup.traders.items():
        _check_limit(trader.credit_limit, f"traders.{name}.credit_limit")
        if trader.months_as_pamm < 0:
            raise InputError(_("this may not be less than zero"), f"traders.{name}.months_as_pamm")
    for name, firm in setup.firms.items():
        _check_limit(firm.clearing_limit, f"firms.{name}.clearing_limit")
        try:
            fixed_costs(firm.equipment or Equipment())
        except InputError as error:
            error.place = f"firms.{name}.equipment.{error.place}"
            raise


def _check_quote(setup: Setup) -> None:
    for place, price, size in (
        ("bid", setup.bid, setup.bid_size),
        ("ask", setup.ask, setup.ask_size),
    ):
        if not rules.is_price(price):
            raise InputError(
                _("a price must be in whole cents, from %(lowest)s to %(highest)s"),
                place,
                lowest=rules.LOWEST_PRICE,
                highest=f"{rules.HIGHEST_PRICE:,}",
            )
        if size < 1:
            raise InputError(_("a quote's size must be at least 1"), f"{place}_size")
    if setup.bid > setup.ask:
        raise InputError(_("the bid may not be above the ask"), "bid")


def _check_limit(limit: Decimal | None, place: str) -> None:
    if not rules.is_limit(limit):
        raise InputError(
            _("a limit must be from 0 to %(highest)s"), place, highest=f"{rules.HIGHEST_LIMIT:,}"
        )
