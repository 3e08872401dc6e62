"""The set-up and the commands of the Tokyo Stock Exchange."""

from decimal import Decimal
from enum import StrEnum
from typing import Final

from engines.messages import COMMON_COMMANDS, Command, Name, Record, Side


class Rules(StrEnum):
    BEFORE_ARROWHEAD = "2009"
    ARROWHEAD = "2010"
    TODAY = "2024"


class Ticks(StrEnum):
    STANDARD = "standard"
    SMALL = "small"  # TOPIX500 stocks


class Start(StrEnum):
    PREOPEN = "preopen"
    CONTINUOUS = "continuous"  # the afternoon, last traded at the base price


class Condition(StrEnum):
    ON_OPEN = "on_open"
    ON_CLOSE = "on_close"
    FUNARI = "funari"  # a limit order until the close, then a market order
    IOC = "ioc"  # immediate or cancel


class Setup(Record, frozen=True):
    rules: Rules
    base_price: Decimal
    unit: int = 100
    ticks: Ticks = Ticks.STANDARD
    phase: Start = Start.PREOPEN


class Order(Command, frozen=True):
    """A market order if it has no price. `trader` is the participant, by default the id."""

    id: Name
    side: Side
    quantity: int
    price: Decimal | None = None
    condition: Condition | None = None
    trader: Name | None = None


class Amend(Command, frozen=True):
    """Give an open order a new price, or say how much of it is to remain."""

    id: Name
    price: Decimal | None = None
    quantity: int | None = None


class Open(Command, frozen=True):
    """Start the morning session or, after lunch, the afternoon's."""


class Lunch(Command, frozen=True):
    """The morning close."""


class Preclose(Command, frozen=True):
    """Stop trading and collect orders for the afternoon close."""


class Close(Command, frozen=True):
    """The afternoon close, which ends the day."""


class Halt(Command, frozen=True):
    pass


class Resume(Command, frozen=True):
    pass


PHASE_COMMANDS: Final[tuple[type[Command], ...]] = (Open, Lunch, Preclose, Close, Halt, Resume)
COMMAND_TYPES: Final[tuple[type[Command], ...]] = (Order, Amend, *PHASE_COMMANDS, *COMMON_COMMANDS)
