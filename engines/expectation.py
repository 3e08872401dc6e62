"""What a scenario file says that its run should give."""

from decimal import Decimal

from engines.messages import Record


class Expectation(Record, frozen=True):
    """The keys of format 1, which any market's scenarios may use. One left out is not checked.

    A market adds keys of its own in a subclass, each with the default None.
    """

    fills: dict[str, dict[str, int]] | None = None
    prints: tuple[tuple[Decimal, Decimal, int], ...] | None = None
    venues: dict[str, int] | None = None
    rejected: tuple[str | None, ...] | None = None
    attractors: tuple[str, ...] | None = None
    returned: dict[str, int] | None = None
    quotes: tuple[tuple[Decimal, str, str, Decimal], ...] | None = None
    fees: dict[str, Decimal] | None = None
    improvement: dict[str, Decimal] | None = None
