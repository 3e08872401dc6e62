"""The engine's view, with what the classroom game adds to it."""

from decimal import Decimal

from engines.messages import Record, Side
from engines.primex import Order, View
from engines.primex.play.board import Posting
from engines.primex.play.settings import Settings
from engines.simulation.views import SeatView


class Unmasked(Record, frozen=True):
    """An informed order whose news is out."""

    auction: str
    side: Side
    quantity: int


class Burn(Record, frozen=True):
    """What a trader lost to one informed order."""

    order: Unmasked
    loss: Decimal


class DeskView(Record, frozen=True):
    waiting: int = 0
    """Clients' shares that have arrived and have not traded yet."""
    next_client_ms: int | None = None
    order: Order | None = None
    burns: tuple[Burn, ...] = ()


class FloorView(View, frozen=True):
    places: tuple[Posting | None, ...]
    queued: int
    usual_quantity: int
    unmasked: tuple[Unmasked, ...]
    desk: DeskView

    @property
    def open_postings(self) -> list[Posting]:
        return [posting for posting in self.places if posting and posting.is_open]


Seat = SeatView[Settings, FloorView]
