"""The engine's view, with what the classroom game adds to it."""

from decimal import Decimal

from engines.messages import Record, Side
from engines.primex import Order, View
from engines.primex.play.clues import Marks
from engines.primex.play.settings import Settings
from engines.simulation.views import SeatView


class Posting(Record, frozen=True):
    """An auction, as the crowd is shown it."""

    auction: str
    side: Side
    quantity: int
    left: int
    started_ms: int
    ends_ms: int
    shown_ms: int = 0
    ended_ms: int | None = None
    last_price: Decimal | None = None
    is_large: bool = False
    is_professional: bool = False
    """These two are shown only in a round with a clue."""

    @property
    def marks(self) -> Marks:
        return Marks(self.is_large, self.is_professional)

    @property
    def is_open(self) -> bool:
        return self.ended_ms is None

    @property
    def span_ms(self) -> int:
        return self.ends_ms - self.started_ms


class InformedOrder(Record, frozen=True):
    """An order from a customer who knew the next news."""

    auction: str
    side: Side
    quantity: int


class NewsLoss(Record, frozen=True):
    """What a trader lost to one informed order."""

    order: InformedOrder
    loss: Decimal


class Wave(Record, frozen=True):
    """A run of orders on one side, for which costs stay the same."""

    number: int
    side: Side
    started_ms: int
    ends_ms: int


class Tally(Record, frozen=True):
    """Of the orders so far with these marks, how many knew the news."""

    is_large: bool
    is_professional: bool
    informed: int
    orders: int


class OwnView(Record, frozen=True):
    """The viewer's own part of the game. `burns` are its latest losses to informed orders."""

    waiting: int = 0
    """Clients' shares that have arrived and have not traded yet."""
    next_client_ms: int | None = None
    order: Order | None = None
    burns: tuple[NewsLoss, ...] = ()
    cost_cents: int = 0
    """What each share that it trades in this wave costs the seat."""
    won: tuple[str, ...] = ()
    passed: tuple[str, ...] = ()
    refused: dict[str, int] = {}
    """By open auction, the most cents that it has refused from this seat."""
    escapes: tuple[NewsLoss, ...] = ()
    """The latest loss that it avoided by passing, until its next loss."""


class MarketView(View, frozen=True):
    places: tuple[Posting | None, ...]
    """The auction in each slot."""
    queued: int
    """How many auctions wait for a slot."""
    usual_quantity: int
    unmasked: tuple[InformedOrder, ...]
    """The latest informed orders whose news is out."""
    desk: OwnView
    wave: Wave | None = None
    tallies: tuple[Tally, ...] = ()

    @property
    def open_postings(self) -> list[Posting]:
        return [posting for posting in self.places if posting and posting.is_open]


Seat = SeatView[Settings, MarketView]
