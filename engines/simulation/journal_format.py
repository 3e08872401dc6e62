"""Reads a journal's rows, whichever format they were written in.

To change how anything stored is written, raise `FORMAT` and add a step to `UPGRADES`.
"""

from collections.abc import Callable
from functools import cache, reduce
from operator import or_
from typing import Any, Final, NamedTuple

import msgspec

from engines.errors import Unavailable
from engines.errors import gettext_noop as _
from engines.messages import Command, Event
from engines.simulation.game import AnyGame
from engines.simulation.messages import GAME_COMMANDS, GAME_EVENTS
from engines.simulation.registry import game_for

FORMAT: Final = 1

JsonObject = dict[str, Any]
Upgrade = Callable[[str, JsonObject, list[JsonObject]], None]
"""Given a market's name, changes one row's command and events, in place, to the next format."""

UPGRADES: Final[dict[int, Upgrade]] = {}
"""By the format that each step reads."""


class Decoders(NamedTuple):
    command: msgspec.json.Decoder[Command]
    events: msgspec.json.Decoder[list[Event]]


def check_readable(written_in: int) -> None:
    if written_in > FORMAT:
        raise Unavailable(
            _(
                "A newer version of MarketLab wrote this room's journal, in format %(given)s. This "
                "version reads up to format %(known)s. Nothing is lost: install the newer version."
            ),
            given=written_in,
            known=FORMAT,
        )


def upgraded(market: str, written_in: int, command: str, events: str) -> tuple[str, str]:
    """A row's two JSON texts in today's format. Raises `Unavailable` for a newer one."""
    if written_in == FORMAT:
        return command, events
    check_readable(written_in)
    old_command, old_events = msgspec.json.decode(command), msgspec.json.decode(events)
    for step in range(written_in, FORMAT):
        UPGRADES[step](market, old_command, old_events)
    return msgspec.json.encode(old_command).decode(), msgspec.json.encode(old_events).decode()


def decoders_for(market: str) -> Decoders:
    """Readers for rows in today's format."""
    return _decoders(game_for(market))


@cache
def _decoders(game: type[AnyGame]) -> Decoders:
    command = reduce(or_, (*game.engine.command_types, *GAME_COMMANDS, *game.own_commands))
    event = reduce(or_, (*game.engine.event_types, *GAME_EVENTS, *game.own_events))
    return Decoders(msgspec.json.Decoder(command), msgspec.json.Decoder(list[event]))  # type: ignore[valid-type]
