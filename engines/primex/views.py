"""Pictures of the market, each holding only what its viewer may see."""

from collections.abc import Iterable
from decimal import Decimal

from engines.messages import Audience, Record, Side, Viewer
from engines.primex.book import Auction, Entry, Indication
from engines.primex.commands import Order
from engines.primex.events import SmallOrderTest, Statement
from engines.primex.floor import Floor
from engines.primex.rules import dollars
from engines.primex.secrecy import is_told_of_auctions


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


def view_of(floor: Floor, viewer: Viewer, now_ms: int) -> View:
    own: Iterable[Entry] = ()
    traders: Iterable[str] = ()
    if viewer is Audience.REFEREE:
        own, traders = floor.book.open.values(), floor.ledger.accounts
    elif isinstance(viewer, str):
        own, traders = floor.book.entries_of(viewer).values(), (viewer,)
    seen = floor.book.auctions.values() if is_told_of_auctions(floor, viewer) else own
    quote = floor.quote
    return View(
        now_ms=now_ms,
        day=floor.day,
        bid=dollars(quote.bid),
        bid_size=quote.bid_size,
        ask=dollars(quote.ask),
        ask_size=quote.ask_size,
        auctions=tuple(_auction(each, viewer) for each in seen if isinstance(each, Auction)),
        indications=tuple(_indication(floor, each) for each in own if isinstance(each, Indication)),
        accounts=tuple(_account(floor, trader) for trader in traders),
    )


def _auction(order: Auction, viewer: Viewer) -> AuctionView:
    terms = order.terms if viewer in (order.trader, Audience.REFEREE) else None
    return AuctionView(order.label, order.side, order.left, order.ends_ms, terms)


def _indication(floor: Floor, indication: Indication) -> IndicationView:
    return IndicationView(
        id=indication.id,
        trader=indication.trader,
        side=indication.side,
        quantity=indication.left,
        price=dollars(indication.price(floor.quote)),
        offset=indication.offset,
        per_auction=indication.per_auction,
        days_left=indication.last_day - floor.day + 1,
    )


def _account(floor: Floor, trader: str) -> AccountView:
    account = floor.ledger.peek(trader)
    return AccountView(
        trader=trader,
        watching=account.watching,
        position=account.position,
        cash=dollars(account.cash),
        fees=dollars(account.fees),
        fee_share=dollars(account.fee_share + floor.ledger.fee_share_today(account)),
        traded_today=dollars(account.credit.traded_today),
        open_shares=account.credit.open_shares,
        credit_limit=account.credit.limit,
        firm=account.profile.firm,
        clearing_limit=account.clearing.limit,
        small_order_test=account.small_order_test() if account.profile.pamm else None,
        statement=account.statement,
    )
