"""Views and commands, between the API's JSON and the objects that a strategy works with."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import msgspec
from msgspec import inspect

from engines.market import Timed
from engines.messages import Command, Event
from engines.simulation.messages import GAME_EVENTS, Scored
from engines.simulation.records import Standing
from engines.simulation.views import SeatView
from marketlab.client.games import game_of

Json = dict[str, Any]

_described = cache(inspect.type_info)


def read_view(market: str, view: Json) -> SeatView[Any, Any]:
    """The `view` of a state, as the object that a robot is given."""
    game = game_of(market)
    events: tuple[type[Event], ...] = (*game.engine.event_types, *GAME_EVENTS, *game.own_events)
    kinds = {kind.__struct_config__.tag: kind for kind in events}
    history = {
        name: tuple(
            Timed(time_ms, _read(event, kinds[event["event"]]))
            for time_ms, event in view[name]
            if event["event"] in kinds
        )
        for name in ("tape", "news")
    }
    seat: SeatView[Any, Any] = _read(view | dict.fromkeys(history, ()), game.seat_type)
    return msgspec.structs.replace(seat, **history)


def read_result(result: Json) -> Standing:
    return Standing(result["rank"], result["out_of"], _read(result["score"], Scored))


def write_commands(decided: object) -> list[Json]:
    """What a strategy gave, as JSON. Raises `TypeError` for anything but commands."""
    if not isinstance(decided, Iterable | None):
        raise TypeError(f"A strategy yields commands, or returns a list of them, not {decided!r}.")
    written = []
    for command in decided or ():
        if not isinstance(command, Command):
            raise TypeError(f"The strategy gave {command!r}, which is not a market's command.")
        fields = msgspec.json.decode(msgspec.json.encode(command))
        written.append({key: value for key, value in fields.items() if (key, value) != ("id", "")})
    return written


def _read(value: object, kind: Any) -> Any:
    return msgspec.convert(_known(value, _described(kind)), kind)


def _known(value: Any, kind: inspect.Type) -> Any:
    """Drops the fields that a newer server has added, which the engines' records would refuse."""
    match kind, value:
        case inspect.StructType(fields=fields, tag_field=tag_field), dict():
            types = {field.encode_name: field.type for field in fields}
            tag = {key: each for key, each in value.items() if key == tag_field}
            return tag | {key: _known(value[key], types[key]) for key in types.keys() & value}
        case inspect.CollectionType(item_type=item_type), list():
            return [_known(item, item_type) for item in value]
        case inspect.UnionType(types=options), dict() | list():
            for option in options:
                if _is_tagged_for(value, option):
                    value = _known(value, option)
    return value


def _is_tagged_for(value: Any, option: inspect.Type) -> bool:
    if isinstance(option, inspect.StructType) and option.tag_field and isinstance(value, dict):
        return bool(value.get(option.tag_field) == option.tag)
    return True
