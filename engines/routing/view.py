"""What a party sees: the lit books, every trade, and nobody's orders but their own."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from msgspec.structs import replace

from engines import arrowhead
from engines.arrowhead import Amended, PriceLevel, PriceRange
from engines.arrowhead.grid import yen, yen_or_none
from engines.messages import HIDDEN, Audience, Cancelled, Event, Record, Side, Traded, Viewer
from engines.routing.commands import Router, Weekday
from engines.routing.events import (
    OWN_EVENTS,
    AwayTrade,
    Expired,
    Placed,
    Routed,
    Session,
)
from engines.routing.ledger import Ticket
from engines.routing.network import Network, Status
from engines.routing.venues import System, Venue


class VenueView(Record, frozen=True):
    """Levels are best first. R-Cross has only the viewer's own, or all for the referee."""

    venue: Venue
    status: Status
    delay_ms: int
    buys: tuple[PriceLevel, ...]
    sells: tuple[PriceLevel, ...]
    last: Decimal | None
    volume: int
    limits: PriceRange


class Rung(Record, frozen=True):
    """One price of the consolidated ladder, with its shares by venue in order of precedence."""

    price: Decimal
    quantity: int
    venues: tuple[tuple[Venue, int], ...]


class OpenOrder(Record, frozen=True):
    """Of `quantity`, some shares may be `travelling` to venues or `held` by the broker."""

    id: str
    trader: str
    venue: Venue
    side: Side
    price: Decimal | None
    quantity: int
    routed: bool
    travelling: int
    held: int


class View(Record, frozen=True):
    """`buys` and `sells` join the lit venues that are open, best first. `tse` is the exchange's
    public view, and `high` and `low` are those that the routers test against."""

    now_ms: int
    day: int
    weekday: Weekday | None
    time_of_day_ms: int | None
    session: Session
    in_router_hours: bool
    down: tuple[System, ...]
    venues: tuple[VenueView, ...]
    buys: tuple[Rung, ...]
    sells: tuple[Rung, ...]
    high: Decimal | None
    low: Decimal | None
    tse: arrowhead.View
    orders: tuple[OpenOrder, ...]


def view_of(network: Network, viewer: Viewer) -> View:
    timetable, ledger, tse = network.timetable, network.ledger, network.exchange.market.view()
    if isinstance(viewer, Audience):
        tickets = ledger.open if viewer is Audience.REFEREE else {}
    else:
        tickets = ledger.open_by_trader.get(viewer, {})
    venues = tuple(_venue_view(network, venue, tse, tickets.values()) for venue in Venue)
    lit = [
        each for each in venues if each.status is Status.OPEN and each.venue is not Venue.R_CROSS
    ]
    return View(
        now_ms=timetable.now_ms,
        day=timetable.day,
        weekday=timetable.weekday(timetable.day),
        time_of_day_ms=timetable.time_of_day_ms,
        session=timetable.session,
        in_router_hours=network.in_router_hours,
        down=tuple(system for system in System if system in network.down),
        venues=venues,
        buys=_ladder(lit, Side.BUY),
        sells=_ladder(lit, Side.SELL),
        high=network.exchange.extreme(Side.BUY),
        low=network.exchange.extreme(Side.SELL),
        tse=tse,
        orders=tuple(map(open_order, tickets.values())),
    )


def redact(network: Network, event: Event, viewer: Viewer) -> Event | None:
    tickets = network.ledger.tickets
    if isinstance(event, Traded):
        buy, sell = (
            party if tickets[party].trader == viewer else HIDDEN
            for party in (event.buy, event.sell)
        )
        if isinstance(event, AwayTrade) and not (sell if event.aggressor is Side.BUY else buy):
            event = replace(event, held_to_quote=False)  # it would betray the dark order's limit
        return replace(event, buy=buy, sell=sell)
    ticket = tickets.get(event.named_id or HIDDEN)
    if ticket is None:
        is_ours = isinstance(event, OWN_EVENTS)
        return event if is_ours else network.exchange.market.reveal(event, viewer)
    if ticket.trader == viewer:
        return _without_dark_prices(event) if isinstance(event, Routed) else event
    if ticket.tse and not isinstance(event, OWN_EVENTS):
        return ticket.tse.reveal(event, viewer)
    if ticket.displayed and isinstance(event, Placed | Expired | Amended | Cancelled):
        return replace(event, id=HIDDEN)
    return None


def _without_dark_prices(decision: Routed) -> Routed:
    if decision.router is Router.PRICE:
        return decision
    return replace(decision, checks=tuple(replace(check, price=None) for check in decision.checks))


def _venue_view(
    network: Network, venue: Venue, tse: arrowhead.View, visible: Iterable[Ticket]
) -> VenueView:
    if venue is Venue.TSE:
        buys, sells = tse.buys.levels, tse.sells.levels
        last, volume = tse.last, network.exchange.volume
    else:
        book = network.books[venue]
        buys, sells = (
            _levels(_dark_levels(visible, side) if venue is Venue.R_CROSS else book.levels(side))
            for side in (Side.BUY, Side.SELL)
        )
        last, volume = yen_or_none(book.last), book.volume
    status, limits = network.status(venue), network.rules_at(venue).limits
    return VenueView(venue, status, network.delays_ms[venue], buys, sells, last, volume, limits)


def _levels(levels: Iterable[tuple[int, int]]) -> tuple[PriceLevel, ...]:
    return tuple(PriceLevel(yen(price), quantity) for price, quantity in levels)


def _dark_levels(tickets: Iterable[Ticket], side: Side) -> list[tuple[int, int]]:
    shares: defaultdict[int, int] = defaultdict(int)
    for ticket in tickets:
        if ticket.venue is Venue.R_CROSS and ticket.side is side and ticket.price:
            shares[ticket.price] += ticket.left
    return sorted(shares.items(), reverse=side is Side.BUY)


def _ladder(venues: list[VenueView], side: Side) -> tuple[Rung, ...]:
    by_price: defaultdict[Decimal, list[tuple[Venue, int]]] = defaultdict(list)
    for each in venues:
        for level in each.buys if side is Side.BUY else each.sells:
            by_price[level.price].append((each.venue, level.quantity))
    return tuple(
        Rung(price, sum(quantity for _venue, quantity in shares), tuple(shares))
        for price, shares in sorted(by_price.items(), reverse=side is Side.BUY)
    )


def open_order(ticket: Ticket) -> OpenOrder:
    return OpenOrder(
        id=ticket.id,
        trader=ticket.trader,
        venue=ticket.venue,
        side=ticket.side,
        price=yen_or_none(ticket.price),
        quantity=ticket.left,
        routed=bool(ticket.account and ticket.account.routed),
        travelling=ticket.travelling,
        held=ticket.held,
    )
