"""Each market's game, which its `play` package exports as `GAME`."""

from functools import cache, reduce
from importlib import import_module
from operator import or_
from typing import Any

import msgspec

from engines.messages import Command, Event
from engines.simulation.messages import GAME_COMMANDS, GAME_EVENTS


def game_for(market: str) -> Any:
    """The `Game` subclass, which is built from settings, a seed and a length."""
    return import_module(f"engines.{market}.play").GAME


@cache
def decoders_for(
    market: str,
) -> tuple[msgspec.json.Decoder[Command], msgspec.json.Decoder[list[Event]]]:
    """Readers for the commands and the event lists of a journal."""
    game = game_for(market)
    command = reduce(or_, (*game.engine.command_types, *GAME_COMMANDS, *game.own_commands))
    event = reduce(or_, (*game.engine.event_types, *GAME_EVENTS, *game.own_events))
    return msgspec.json.Decoder(command), msgspec.json.Decoder(list[event])  # type: ignore[valid-type]
