"""What a seat knows in the Tokyo games."""

from decimal import Decimal

from engines.arrowhead import View
from engines.arrowhead.play.settings import Settings
from engines.simulation.messages import Facts
from engines.simulation.views import SeatView

Seat = SeatView[Settings, View]


def worths_in(brief: Facts) -> list[Decimal]:
    """What each of a trader's shares is worth to them, in the order of trading."""
    return [Decimal(worth) for worth in brief["worths"].split()]


def worths_left(view: Seat) -> list[Decimal]:
    return worths_in(view.brief)[view.score.volume :]
