"""The context of picture.html: the orders, the ruler, and one order's fills on it."""

from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from engines import primex as px
from engines.messages import Audience, Event, Side
from engines.prices import plain
from engines.primex import How, Obstacle
from marketlab.kit.types import Context
from marketlab.markets.primex.beat_view import PrimexMoment, view_at_beat
from marketlab.markets.primex.live import LIVE
from marketlab.markets.primex.ruler import MAX_FLAGS, Bar, Ruler, percent
from marketlab.markets.primex.tickets import Fill, Ticket, Tickets

MAX_CARDS = 3
MAX_ROWS = 4


class Card(NamedTuple):
    ticket: Ticket
    seconds_left: int
    time_left: int
    """As a percentage of the auction's length."""
    filled_width: str


class Row(NamedTuple):
    """One offer to the order on the ruler. `fill` is None if it came to nothing."""

    party: str
    name: str
    note: str
    quantity: int | None
    price: Decimal
    cents: str
    bar: Bar
    is_new: bool
    fill: Fill | None = None
    saving: Decimal = Decimal()
    has_old_quote: bool = False


def picture(moment: PrimexMoment) -> Context:
    view = view_at_beat(moment)
    tickets = tickets_of(moment)
    focus = focus_of(tickets, moment)
    ruler = Ruler(view.bid, view.ask, focus.side if focus else Side.SELL)
    shown = _worth_a_card(tickets.all, focus)
    offers = focus.offers if focus else []
    rows = [_row(offer, ruler, moment.events) for offer in offers[-MAX_ROWS:]]
    # Those that the order on the ruler could meet come first, the keenest at the front.
    indications = sorted(
        view.indications, key=lambda each: (each.side is ruler.side, -each.side.sign * each.price)
    )
    return {
        "view": view,
        "live": LIVE,  # for the `money` filter
        "ruler": ruler,
        "focus": focus,
        "cards": [_card(ticket, moment.now_ms) for ticket in shown],
        "more_auctions": sum(t.is_open for t in tickets.all) - sum(t.is_open for t in shown),
        "flags": ruler.flags(indications),
        "dots": ruler.dots(indications),
        "more_indications": max(len(indications) - MAX_FLAGS, 0),
        "sees_all": moment.viewer is Audience.REFEREE,
        "rows": rows,
        "has_old_quote": any(row.has_old_quote for row in rows),
        "earlier_rows": max(len(offers) - MAX_ROWS, 0),
    }


def tickets_of(moment: PrimexMoment) -> Tickets:
    tickets = Tickets(moment.turns)
    if moment.is_settled:
        tickets.agree_with(moment.after.auctions, moment.now_ms)
    return tickets


def focus_of(tickets: Tickets, moment: PrimexMoment) -> Ticket | None:
    """The order on the ruler: the one picked, or else the last event's, or else an open one."""
    picked = (ticket for ticket in tickets.all if ticket.key == moment.options.get("order"))
    still_open = (ticket for ticket in tickets.all if ticket.is_open)
    return next(picked, None) or tickets.latest or next(still_open, None)


def _worth_a_card(tickets: list[Ticket], focus: Ticket | None) -> list[Ticket]:
    newest_first = reversed(tickets)
    ranked = sorted(newest_first, key=lambda ticket: (ticket is not focus, not ticket.is_open))
    return sorted(ranked[:MAX_CARDS], key=lambda ticket: int(ticket.key))


def _card(ticket: Ticket, now_ms: int) -> Card:
    time_left = 100 * (ticket.ends_ms - now_ms) // max(ticket.ends_ms - ticket.starts_ms, 1)
    filled = percent(ticket.filled / ticket.quantity)
    return Card(ticket, ticket.seconds_left(now_ms), time_left, filled)


def _row(offer: Fill | px.Lapsed | px.PassedOver, ruler: Ruler, events: tuple[Event, ...]) -> Row:
    if not isinstance(offer, Fill):
        return _missed_row(offer, ruler, events)
    trade = offer.trade
    names = {px.PAMM: _("Market maker"), px.AWAY: _("Public market"), "": _("Someone")}
    latest = next((event for event in reversed(events) if isinstance(event, px.Filled)), None)
    return Row(
        party=offer.counterparty,
        name=names.get(offer.counterparty, offer.counterparty),
        note=_how(trade.how),
        quantity=trade.quantity,
        price=trade.price,
        cents=plain(offer.improvement * 100),
        bar=ruler.bar(offer.improvement),
        is_new=trade is latest,
        fill=offer,
        saving=offer.improvement * trade.quantity,
        has_old_quote=(trade.bid, trade.ask) != (ruler.bid, ruler.ask),
    )


def _missed_row(miss: px.Lapsed | px.PassedOver, ruler: Ruler, events: tuple[Event, ...]) -> Row:
    party = miss.id if isinstance(miss, px.Lapsed) else miss.interest
    return Row(
        party=party,
        name=party,
        note=_obstacle(miss.obstacle),
        quantity=miss.quantity if isinstance(miss, px.Lapsed) else None,
        price=miss.price,
        cents="",
        bar=ruler.bar(ruler.improvement_at(miss.price)),
        is_new=bool(events) and miss is events[-1],
    )


def _how(how: How) -> str:
    return {
        How.PRI: _("hidden offer"),
        How.MIDPOINT: _("opposite order"),
        How.AT_LIMIT: _("opposite order"),
        How.GO_ALONG: _("go-along"),
        How.RESPONSE: _("response"),
        How.TWO_CENT_MATCH: _("takes it all"),
        How.HALF_MATCH: _("copies"),
        How.BLOCK_MATCH: _("copies"),
        How.GUARANTEE: _("guarantee"),
        How.ROUTED: _("sent on"),
        How.CROSS: _("clean cross"),
        How.UNDISCLOSED: "",
    }.get(how, _("takes the rest"))


def _obstacle(obstacle: Obstacle) -> str:
    return {
        Obstacle.LIMIT: _("worse than the limit"),
        Obstacle.MIN_IMPROVEMENT: _("too little improvement"),
        Obstacle.TWO_CENT: _("under 3 cents better"),
        Obstacle.HALF_USED: _("crowd’s half is used"),
        Obstacle.FILLED: _("no shares were left"),
    }.get(obstacle, _("a private condition"))
