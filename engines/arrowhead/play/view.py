"""What a seat knows in the Tokyo games."""

from decimal import Decimal

from engines.arrowhead import View
from engines.arrowhead.play.messages import Headline
from engines.arrowhead.play.settings import Settings
from engines.messages import Record
from engines.simulation.messages import Facts
from engines.simulation.views import PublicView, SeatView


class Period(Record, frozen=True):
    """The period under way, or else the one that has just ended."""

    number: int
    began_ms: int
    ends_ms: int
    is_open: bool
    is_call: bool
    headline: Headline | None
    opening_price: Decimal | None = None
    """What the latest call's auction gave, until the next call begins."""
    verdict: Decimal | None = None
    """What a share turned out to be worth, once a headline's period is over."""


class Task(Record, frozen=True):
    """A trader's shares in one period."""

    worth: Decimal
    """Of each share. While a headline is unsettled, this is the worth if it is false."""
    traded: int
    left: int
    average_price: Decimal | None
    gain: Decimal
    """All that the period adds to the score. An unsettled headline counts by its chance."""
    has_passed: bool


class Board(PublicView[Settings, View], frozen=True):
    period: Period | None = None


class Seat(SeatView[Settings, View], frozen=True):
    period: Period | None = None
    task: Task | None = None


def worths_in(brief: Facts) -> list[Decimal]:
    """What each of a trader's shares is worth to them, in the order of trading."""
    return [Decimal(worth) for worth in brief["worths"].split()]


def worths_left(view: Seat) -> list[Decimal]:
    return worths_in(view.brief)[view.score.volume :]
