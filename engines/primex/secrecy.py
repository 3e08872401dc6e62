"""What a trader or the public may learn from an event. An event not named here is the referee's."""

from decimal import Decimal

from msgspec.structs import replace

from engines.messages import HIDDEN, Audience, Cancelled, Event, Side, Viewer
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
    Statement,
    WatchChanged,
)
from engines.primex.floor import Floor
from engines.primex.rules import AWAY


def is_told_of_auctions(floor: Floor, viewer: Viewer) -> bool:
    """The public stands for the crowd at large, which watches the stock."""
    return isinstance(viewer, Audience) or floor.ledger.peek(viewer).watching


def redact(floor: Floor, event: Event, viewer: Viewer) -> Event | None:
    def owns(entry_id: str) -> bool:
        return floor.owners.get(entry_id) == viewer

    match event:
        case Quoted() | DayEnded():
            return event
        case Filled():
            return _trade(event, viewer, is_told_of_auctions(floor, viewer))
        case AuctionStarted() | AuctionEnded() if owns(event.order):
            return event
        case AuctionStarted() if is_told_of_auctions(floor, viewer):
            return replace(event, order=HIDDEN)
        case AuctionEnded() if is_told_of_auctions(floor, viewer):
            return replace(event, order=HIDDEN, ending=Ending.UNDISCLOSED, balance=None)
        case Lapsed() if owns(event.id):
            return event if owns(event.order) else _lapse_for_responder(event)
        case Indicated() | Cancelled() | Returned() | Expired() if owns(event.id):
            return event
        case Statement() | Diverted() | WatchChanged() | CreditLimitChanged():
            return event if event.trader == viewer else None
        case ClearingLimitChanged(firm) if isinstance(viewer, str):
            return event if floor.ledger.peek(viewer).profile.firm == firm else None
    return None


def _lapse_for_responder(lapse: Lapsed) -> Lapsed:
    # Every other obstacle is one of the customer's conditions.
    obstacle = Obstacle.FILLED if lapse.obstacle is Obstacle.FILLED else Obstacle.UNDISCLOSED
    return replace(lapse, order=HIDDEN, obstacle=obstacle)


def _trade(trade: Filled, viewer: Viewer, watching: bool) -> Filled:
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
