"""A scenario: a market's set-up and a list of steps."""

from decimal import Decimal
from typing import Annotated, Any, Final

import msgspec

from engines.market import Market
from engines.messages import Command, Record
from engines.registry import engine_named

FORMAT: Final = 1

Title = Annotated[str, msgspec.Meta(max_length=300)]
Paragraph = Annotated[str, msgspec.Meta(max_length=2000)]


class Expectation(Record, frozen=True):
    """What a run should give. A key that is left out is not checked."""

    fills: dict[str, dict[str, int]] | None = None
    prints: tuple[tuple[Decimal, Decimal, int], ...] | None = None
    venues: dict[str, int] | None = None
    rejected: tuple[str | None, ...] | None = None
    attractors: tuple[str, ...] | None = None
    returned: dict[str, int] | None = None
    quotes: tuple[tuple[Decimal, str, str, Decimal], ...] | None = None
    fees: dict[str, Decimal] | None = None
    improvement: dict[str, Decimal] | None = None


class Scenario(Record, frozen=True):
    market: str
    setup: Record
    steps: tuple[Command, ...]
    title: Title = ""
    source: Paragraph = ""
    expect: Expectation | None = None

    def new_market(self) -> Market[Any, Any]:
        """The market as it stands before the first step."""
        return engine_named(self.market)(self.setup)


def write_scenario(scenario: Scenario, *, indent: int = 2) -> bytes:
    """The scenario as a UTF-8 file that `read_scenario` reads back."""
    compact = msgspec.json.encode({"format": FORMAT, **msgspec.to_builtins(scenario)})
    return msgspec.json.format(compact, indent=indent) + b"\n" if indent else compact
