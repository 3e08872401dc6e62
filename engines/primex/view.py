"""What each viewer may see: views of the market, and events with their secrets removed."""

from collections.abc import Iterable
from decimal import Decimal

from msgspec.structs import replace

from engines.messages import HIDDEN, Audience, Cancelled, Event, Record, Side, Viewer
from engines.primex.book import Auction, Entry, Indication
from engines.primex.commands import Order
from engines.primex.events import (
    AuctionEnded,
    AuctionStarted,
    ClearingLimitChanged,
    CreditLimitChanged,
    DayEnded,
    Diverted,
    Ending,
    Expired,
    Filled,
    How,
    Indicated,
    Lapsed,
    Obstacle,
    Quoted,
    Returned,
    SmallOrderTest,
    Statement,
    WatchChanged,
)
from engines.primex.rules import AWAY, dollars
from engines.primex.state import MarketState


class AuctionView(Record, frozen=True):
    """An exposed order. Only its owner sees `terms`: its id, its trader and its conditions."""

    auction: str
    side: Side
    quantity: int
    ends_ms: int
    terms: Order | None = None


class IndicationView(Record, frozen=True):
    id: str
    trader: str
    side: Side
    quantity: int
    price: Decimal
    offset: int | None  # None for a go-along
    per_auction: int | None
    days_left: int  # counting today


class AccountView(Record, frozen=True):
    """`position`, `cash` (after fees), `fees` and `fee_share` run from the first day."""

    trader: str
    watching: bool
    position: int
    cash: Decimal
    fees: Decimal
    fee_share: Decimal
    traded_today: Decimal
    open_shares: int
    credit_limit: Decimal | None
    firm: str | None
    clearing_limit: Decimal | None
    small_order_test: SmallOrderTest | None  # a PAMM's
    statement: Statement | None  # of the last ended day on which the trader traded


class View(Record, frozen=True):
    now_ms: int
    day: int
    bid: Decimal
    bid_size: int
    ask: Decimal
    ask_size: int
    auctions: tuple[AuctionView, ...]
    indications: tuple[IndicationView, ...]
    accounts: tuple[AccountView, ...]


def view_of(state: MarketState, viewer: Viewer, now_ms: int) -> View:
    own: Iterable[Entry] = ()
    traders: Iterable[str] = ()
    if viewer is Audience.REFEREE:
        own, traders = state.book.open.values(), state.ledger.accounts
    elif isinstance(viewer, str):
        own, traders = state.book.entries_of(viewer).values(), (viewer,)
    seen = state.book.auctions.values() if is_told_of_auctions(state, viewer) else own
    quote = state.quote
    return View(
        now_ms=now_ms,
        day=state.day,
        bid=dollars(quote.bid),
        bid_size=quote.bid_size,
        ask=dollars(quote.ask),
        ask_size=quote.ask_size,
        auctions=tuple(_auction(each, viewer) for each in seen if isinstance(each, Auction)),
        indications=tuple(_indication(state, each) for each in own if isinstance(each, Indication)),
        accounts=tuple(_account(state, trader) for trader in traders),
    )


def _auction(order: Auction, viewer: Viewer) -> AuctionView:
    terms = order.command if viewer in (order.trader, Audience.REFEREE) else None
    return AuctionView(order.label, order.side, order.left, order.ends_ms, terms)


def _indication(state: MarketState, indication: Indication) -> IndicationView:
    return IndicationView(
        id=indication.id,
        trader=indication.trader,
        side=indication.side,
        quantity=indication.left,
        price=dollars(indication.price(state.quote)),
        offset=indication.offset,
        per_auction=indication.per_auction,
        days_left=indication.last_day - state.day + 1,
    )


def _account(state: MarketState, trader: str) -> AccountView:
    account = state.ledger.peek(trader)
    return AccountView(
        trader=trader,
        watching=account.watching,
        position=account.position,
        cash=dollars(account.cash),
        fees=dollars(account.fees),
        fee_share=dollars(account.fee_share + state.ledger.fee_share_today(account)),
        traded_today=dollars(account.credit.traded_today),
        open_shares=account.credit.open_shares,
        credit_limit=account.credit.limit,
        firm=account.profile.firm,
        clearing_limit=account.clearing.limit,
        small_order_test=account.small_order_test() if account.profile.pamm else None,
        statement=account.statement,
    )


def is_told_of_auctions(state: MarketState, viewer: Viewer) -> bool:
    """The public stands for the crowd at large, which watches the stock."""
    return isinstance(viewer, Audience) or state.ledger.peek(viewer).watching


def redact(state: MarketState, event: Event, viewer: Viewer) -> Event | None:
    """An event as `viewer` may see it. Only the referee sees an event that is not named here."""

    def owns(entry_id: str) -> bool:
        return state.owners.get(entry_id) == viewer

    match event:
        case Quoted() | DayEnded():
            return event
        case Filled():
            return _redact_trade(event, viewer, is_told_of_auctions(state, viewer))
        case AuctionStarted() | AuctionEnded() if owns(event.order):
            return event
        case AuctionStarted() if is_told_of_auctions(state, viewer):
            return replace(event, order=HIDDEN)
        case AuctionEnded() if is_told_of_auctions(state, viewer):
            return replace(event, order=HIDDEN, ending=Ending.UNDISCLOSED, balance=None)
        case Lapsed() if owns(event.id):
            return event if owns(event.order) else _lapse_for_responder(event)
        case Indicated() | Cancelled() | Returned() | Expired() if owns(event.id):
            return event
        case Statement() | Diverted() | WatchChanged() | CreditLimitChanged():
            return event if event.trader == viewer else None
        case ClearingLimitChanged(firm) if isinstance(viewer, str):
            return event if state.ledger.peek(viewer).profile.firm == firm else None
    return None


def _lapse_for_responder(lapse: Lapsed) -> Lapsed:
    # Every other obstacle is one of the customer's conditions.
    obstacle = Obstacle.FILLED if lapse.obstacle is Obstacle.FILLED else Obstacle.UNDISCLOSED
    return replace(lapse, order=HIDDEN, obstacle=obstacle)


def _redact_trade(trade: Filled, viewer: Viewer, watching: bool) -> Filled:
    bought, sold = viewer == trade.buyer, viewer == trade.seller
    party = bought or sold
    buy = trade.buy if bought or (sold and trade.buy == AWAY) else HIDDEN
    sell = trade.sell if sold or (bought and trade.sell == AWAY) else HIDDEN
    order, other = (buy, sell) if trade.side is Side.BUY else (sell, buy)
    return replace(
        trade,
        buy=buy,
        sell=sell,
        order=order,
        auction=trade.auction if party or watching else HIDDEN,
        how=trade.how if party else How.UNDISCLOSED,
        buyer=trade.buyer if bought else HIDDEN,
        seller=trade.seller if sold else HIDDEN,
        fee=trade.fee if party else Decimal(0),
        payer=other if party and trade.fee else None,
    )
