"""The rules. Nothing here knows of Django, the clock or chance."""

from collections.abc import Sequence
from decimal import Decimal

from msgspec.structs import replace

from engines.market import Market, Timed
from engines.messages import (
    COMMON_COMMANDS,
    COMMON_EVENTS,
    HIDDEN,
    Audience,
    Cancel,
    Cancelled,
    Command,
    Event,
    IdInUse,
    NothingToCancel,
    Viewer,
)
from posted_price import messages as m


class PostedPrice(Market[m.Setup, m.View]):
    name = "posted_price"
    setup_type = m.Setup
    command_types = (*COMMON_COMMANDS, m.Post, m.Buy)
    event_types = (
        *COMMON_EVENTS,
        m.Posted,
        m.Bought,
        m.PriceNotAllowed,
        m.NoSuchOffer,
        m.TooFewLeft,
    )
    expectation_type = m.Expected

    def __init__(self, setup: m.Setup) -> None:
        super().__init__(setup)
        self._offers: dict[str, m.Offer] = {}  # by seller
        self._owners: dict[str, str] = {}  # by id

    def _handle(self, command: Command) -> list[Event]:
        match command:
            case m.Post() | m.Buy() if command.id in self._owners:
                return [IdInUse(command.id)]
            case m.Post():
                return self._post(command)
            case m.Buy():
                return self._buy(command)
            case Cancel():
                return self._cancel(command)
        raise TypeError(f"a posted-price market has no command {command!r}")

    def _post(self, post: m.Post) -> list[Event]:
        highest = Decimal(self.setup.highest_price)
        if not 1 <= post.price <= highest or post.price % 1:
            return [m.PriceNotAllowed(post.id, highest)]
        seller = self._owners[post.id] = post.trader or post.id
        earlier = self._offers.get(seller)
        self._offers[seller] = m.Offer(post.id, seller, post.price, post.quantity)
        posted = m.Posted(post.id, post.price, post.quantity)
        if earlier and earlier.left:
            return [Cancelled(earlier.id, earlier.left), posted]
        return [posted]

    def _buy(self, buy: m.Buy) -> list[Event]:
        offer = self._open_offer(buy.offer)
        if offer is None:
            return [m.NoSuchOffer(buy.id, buy.offer)]
        if buy.quantity > offer.left:
            return [m.TooFewLeft(buy.id, offer.id, offer.left)]
        cheapest = min(each.price for each in self._offers.values() if each.left)
        self._owners[buy.id] = buy.trader or buy.id
        self._offers[offer.trader] = replace(
            offer, left=offer.left - buy.quantity, sold=offer.sold + buy.quantity
        )
        return [m.Bought(buy.id, offer.id, offer.price, buy.quantity, cheapest)]

    def _cancel(self, cancel: Cancel) -> list[Event]:
        offer = self._open_offer(cancel.id)
        if offer is None:
            return [NothingToCancel(cancel.id)]
        del self._offers[offer.trader]
        return [Cancelled(offer.id, offer.left)]

    def _open_offer(self, offer_id: str) -> m.Offer | None:
        offer = self._offers.get(self._owners.get(offer_id, ""))
        return offer if offer and offer.id == offer_id and offer.left else None

    def owner_of(self, order_id: str) -> str | None:
        return self._owners.get(order_id)

    def view(self, viewer: Viewer = Audience.PUBLIC) -> m.View:
        return m.View(
            tuple(
                offer if viewer in (seller, Audience.REFEREE) else replace(offer, trader=HIDDEN)
                for seller, offer in self._offers.items()
            )
        )

    def _redact(self, event: Event, viewer: Viewer) -> Event:
        return event  # no event names a trader, so all are public

    def next_timer_ms(self) -> None:
        return None  # nothing happens here by itself

    def _fire_timer(self) -> list[Event]:
        return []

    def outcome(self, history: Sequence[Timed]) -> dict[str, object]:
        trades = [event for _time, event in history if isinstance(event, m.Bought)]
        excess = ((trade.price - trade.cheapest) * trade.quantity for trade in trades)
        return {"overpaid": sum(excess, Decimal(0))}
