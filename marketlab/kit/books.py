"""What a market's reader of order books takes and gives. See `Manifest.read_book`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from engines.errors import InputError
from engines.messages import Side


class Unclear(InputError):
    """A book that `BookChoices` could make readable."""


@dataclass(frozen=True)
class BookChoices:
    """What the user has settled. The rest is detected."""

    sheet: int | None = None
    """Counted from 1."""
    first_side: Side | None = None
    """The side of the leftmost sizes, or in a list of orders that of the first one."""
    multiplier: int | None = None
    """How many shares a size of 1 stands for."""
    columns: tuple[str, ...] = ()
    """Headings to use in place of the file's."""


class BookLine(NamedTuple):
    """The shares on one side at one price, which is None for market orders."""

    row: int
    side: Side
    price: Decimal | None
    quantity: int


@dataclass
class Book:
    """The orders of a file, and sentences on how it was read."""

    lines: list[BookLine] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)


BookReader = Callable[[bytes | str, BookChoices], Book]
