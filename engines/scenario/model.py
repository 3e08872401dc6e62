"""A scenario: a market's set-up and a list of steps."""

from typing import Annotated, Final

import msgspec

from engines.expectation import Expectation
from engines.market import AnyMarket
from engines.messages import Command, Record
from engines.registry import engine_named

FORMAT: Final = 1

Title = Annotated[str, msgspec.Meta(max_length=300)]
Paragraph = Annotated[str, msgspec.Meta(max_length=2000)]


class Scenario(Record, frozen=True):
    market: str
    setup: Record
    steps: tuple[Command, ...]
    title: Title = ""
    source: Paragraph = ""
    expect: Expectation | None = None

    def new_market(self) -> AnyMarket:
        """The market as it stands before the first step."""
        return engine_named(self.market)(self.setup)


def write_scenario(scenario: Scenario, *, indent: int = 2) -> bytes:
    """The scenario as a UTF-8 file that `read_scenario` reads back."""
    compact = msgspec.json.encode({"format": FORMAT, **msgspec.to_builtins(scenario)})
    return msgspec.json.format(compact, indent=indent) + b"\n" if indent else compact
