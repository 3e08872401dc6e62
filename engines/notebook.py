"""Drives a market with plain Python values, which are checked as a scenario file's are."""

import msgspec

from engines.market import AnyMarket
from engines.messages import Event, by_tag
from engines.scenario.model import FORMAT
from engines.scenario.reader import read_scenario, read_step
from engines.scenario.syntax import parse_json


def open_market(name: str, /, **setup: object) -> AnyMarket:
    """A new market. Raises `InputError` for a set-up that cannot be used."""
    document = {"format": FORMAT, "market": name, "setup": setup, "steps": []}
    return read_scenario(msgspec.json.encode(document)).new_market()


def do(market: AnyMarket, step: str, /, **fields: object) -> list[Event]:
    """Give one step, and return its events. Write `class_` for a field named `class`."""
    given = {"do": step} | {name.rstrip("_"): value for name, value in fields.items()}
    known = by_tag(market.command_types)
    return market.apply(read_step(parse_json(msgspec.json.encode(given)), known, step))
