"""The auction.

An order (1) meets PRIs and exposed opposite orders, best price first and then oldest, (2) meets
go-alongs, (3) is exposed to responses for its 15 or 30 seconds, and (4) ends: its PAMM takes what
it promised, and the rest is routed or returned.

After every command, nothing that is open can trade with anything else that is open. So a new
indication need be offered only to the exposed orders, and a new quote matters only if it widens the
spread, since no gain can grow otherwise.
"""

from collections.abc import Iterator
from heapq import merge
from itertools import chain, islice, takewhile

from engines.primex import rules
from engines.primex.book import Auction, Entry, Indication, PublicQuote
from engines.primex.commands import Match
from engines.primex.events import (
    AuctionEnded,
    CrossChallenged,
    Ending,
    How,
    Lapsed,
    Obstacle,
    Returned,
)
from engines.primex.rules import PAMM, dollars
from engines.primex.state import OTHER_MARKET, Backstop, MarketState

_COPIES = {Match.HALF: How.HALF_MATCH, Match.BLOCK: How.BLOCK_MATCH}
_BALANCES = {
    Match.TWO_CENT: How.TWO_CENT_BALANCE,
    Match.HALF: How.HALF_BALANCE,
    Match.BLOCK: How.BLOCK_BALANCE,
}


def meet_standing_interest(state: MarketState, order: Auction) -> None:
    """Steps 1 and 2: the order meets what is already open."""
    met: list[Auction | Indication] = [order]
    for gain, interest in _ranked(state, order):
        met.append(interest)
        if isinstance(interest, Auction):
            _meet_order(state, order, interest, gain)
        elif _meet_indication(state, order, interest):
            break  # nothing further down offers more
        if not order.left:
            break
    state.book.remove_spent(met)


def offer_indication(state: MarketState, indication: Indication) -> None:
    met: list[Auction | Indication] = [indication]
    for order in state.book.exposed(indication.side.opposite):
        met.append(order)
        _meet_indication(state, order, indication)
        if not indication.left:
            break
    state.book.remove_spent(met)


def move_quote(state: MarketState, quote: PublicQuote) -> None:
    widens = quote.spread > state.quote.spread
    state.quote = quote
    if widens:
        for order in list(state.book.auctions.values()):
            if order.left and state.trade_count < rules.MAX_TRADES:
                meet_standing_interest(state, order)


def respond(state: MarketState, order: Auction, response: Entry, gain: int) -> None:
    """Step 3: a response trades what it can, and the rest of it lapses."""
    obstacle = _offer(state, order, response, response.left, gain, How.RESPONSE)
    if shares := state.withdraw(response):
        obstacle = obstacle or (Obstacle.HALF_USED if order.has_half_match else Obstacle.FILLED)
        price = dollars(state.quote.price(order.side, gain))
        state.tell(Lapsed(response.id, order.id, order.label, shares, price, obstacle))
    _end_if_crowd_is_done(state, order)
    state.book.remove_spent([order])


def end_auction(state: MarketState, order: Auction, ending: Ending) -> None:
    """Step 4: settle the order's balance. The caller takes the order out of the book."""
    if order.label:
        state.tell(AuctionEnded(order.id, order.label, ending, order.left))
    command = order.command
    quoted_size = state.quote.size(order.side)
    if command.match:
        _pamm_takes(state, order, order.left, order.limit_gain, _BALANCES[command.match])
    elif promise := command.guarantee:
        promised = promise.quantity or (promise.multiple or 0) * quoted_size
        _pamm_takes(state, order, min(order.left, promised), order.limit_gain, How.GUARANTEE)
    if command.route and not order.limit_gain:
        state.trade(order, OTHER_MARKET, min(order.left, quoted_size), 0, How.ROUTED)
    if shares := state.withdraw(order):
        state.tell(Returned(order.id, shares))


def cross(state: MarketState, buy: Auction, sell: Auction) -> None:
    midpoint_gain = state.quote.spread // 2
    for order in (buy, sell):
        pris = state.book.pris(order.side.opposite, state.quote)
        better = list(takewhile(lambda pri: pri.gain(state.quote) > midpoint_gain, pris))
        offered = sum(map(order.available_from, better))
        if offered:
            state.tell(CrossChallenged(order.id, offered, rules.SHARES_TO_BREAK_A_CROSS))
        if offered >= rules.SHARES_TO_BREAK_A_CROSS:
            for pri in better:
                shares = min(order.left, order.available_from(pri))
                state.trade(order, pri, shares, pri.gain(state.quote), How.PRI)
            state.book.remove_spent(better)
    state.trade(buy, sell, min(buy.left, sell.left), midpoint_gain, How.CROSS)
    for order in (buy, sell):
        end_auction(state, order, Ending.TIME_UP)


def _ranked(state: MarketState, order: Auction) -> Iterator[tuple[int, Auction | Indication]]:
    """What `order` could meet, in turn, each with the gain that it would give."""
    book, quote, side = state.book, state.quote, order.side.opposite
    meeting_gain = max(quote.spread // 2, order.limit_gain)
    # All opposite orders offer one price. If it will not do, the first is enough to say why.
    opposite = islice(book.exposed(side), 1 if order.obstacle_to(meeting_gain) else None)
    pris: Iterator[tuple[int, Auction | Indication]]
    pris = ((pri.gain(quote), pri) for pri in book.pris(side, quote))
    orders = ((meeting_gain, other) for other in opposite)
    return chain(
        merge(pris, orders, key=lambda offer: (-offer[0], offer[1].arrival)),
        ((0, go_along) for go_along in book.go_alongs(side)),
    )


def _meet_indication(state: MarketState, order: Auction, indication: Indication) -> Obstacle | None:
    """Returns the order's objection to the indication's price, if it has one."""
    available = order.available_from(indication)
    if not available:
        return None
    gain = indication.gain(state.quote)
    how = How.GO_ALONG if indication.offset is None else How.PRI
    before = indication.left
    obstacle = _offer(state, order, indication, available, gain, how)
    if obstacle:
        state.pass_over(order, indication, gain, obstacle, set_by=order)
    elif indication.per_auction is not None:
        taken = before - indication.left
        order.taken_by[indication.id] = order.taken_by.get(indication.id, 0) + taken
        if indication.left and order.crowd_room:
            state.pass_over(order, indication, gain, Obstacle.PER_AUCTION, set_by=indication)
    _end_if_crowd_is_done(state, order)
    return obstacle


def _offer(
    state: MarketState, order: Auction, member: Entry, shares: int, gain: int, how: How
) -> Obstacle | None:
    """Trade the order with an indication or a response, or return the obstacle to that."""
    obstacle = order.obstacle_to(gain)
    if obstacle is None:
        shares = min(shares, order.crowd_room)
        state.trade(order, member, shares, gain, how)
        _count_crowd_fill(state, order, shares, gain)
    elif obstacle is Obstacle.TWO_CENT and not order.crowd_traded:
        _pamm_takes(state, order, order.left, gain, How.TWO_CENT_MATCH)
    return obstacle


def _meet_order(state: MarketState, order: Auction, other: Auction, gain: int) -> None:
    spread = state.quote.spread
    gains = {order: gain, other: spread - gain}
    for each in gains:
        if obstacle := each.obstacle_to(gains[each]):
            state.pass_over(order, other, gain, obstacle, set_by=each)
            return
    pair = earlier, later = sorted(gains, key=lambda each: each.arrival)
    shares = min(order.crowd_room, other.crowd_room)
    how = How.MIDPOINT if gain == spread // 2 else How.AT_LIMIT
    state.trade(earlier, later, shares, gains[earlier], how)
    for each in pair:
        _count_crowd_fill(state, each, shares, gains[each])
    for each in pair:
        _end_if_crowd_is_done(state, each)


def _count_crowd_fill(state: MarketState, order: Auction, shares: int, gain: int) -> None:
    order.crowd_traded += shares
    if order.command.match in _COPIES:
        _pamm_takes(state, order, shares, gain, _COPIES[order.command.match])


def _pamm_takes(state: MarketState, order: Auction, shares: int, gain: int, how: How) -> None:
    state.trade(order, Backstop(PAMM, order.trader), shares, gain, how)


def _end_if_crowd_is_done(state: MarketState, order: Auction) -> None:
    if not order.crowd_room:
        end_auction(state, order, Ending.HALF_USED if order.left else Ending.FILLED)
