"""Draws a replay at one position. This runs in a worker, so it takes and returns plain data."""

from typing import NamedTuple

from django.template.loader import render_to_string
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from engines.scenario import write_scenario
from engines.simulation.round import is_robot
from marketlab.debrief.replay.recording import Recording
from marketlab.debrief.replay.timeline import Replay
from marketlab.debrief.rounds import FinishedRound
from marketlab.kit import story
from marketlab.kit.registry import live_market, market_named
from marketlab.kit.robots import robot_name
from marketlab.kit.types import Context
from marketlab.rooms.models import Room
from marketlab.sandbox import links
from marketlab.sandbox.moves import MAX_BEATS

# The latest replay alone is kept, because one may take much of a worker's memory.
_kept: dict[tuple[object, ...], Replay] = {}


class Move(NamedTuple):
    """One request of the player: where it stands, and where to go from there."""

    position: int = 0
    go: str = ""
    """One of "back", "beat" and "turn", or a position in digits."""
    wants_sandbox: bool = False


class SandboxLink(NamedTuple):
    url: str
    reaches_ms: int | None
    """How far a sandbox can follow the round, if that is short of the moment asked for."""


def forget() -> None:
    """Drop the replay that this worker has kept."""
    _kept.clear()


def draw(room: Room, finished: FinishedRound, group: int, move: Move, template: str) -> str:
    key = (room.code, room.seed, finished.row.pk, group, get_language())
    if key not in _kept:
        forget()
        _kept[key] = Replay(Recording(room, finished, group))
    replay = _kept[key]
    position = _moved(replay, min(move.position, replay.length), move.go)
    manifest, moment = market_named(room.activity.market), replay.moment(position)
    upcoming = replay.turn_at(min(position + 1, replay.length))
    caption = story.caption(moment, manifest.sandbox.is_beat)
    context: Context = {
        "playhead": {"timeline": replay, "position": position},
        "moment": moment,
        "caption": caption,
        "owners": [
            (order, _name(room, replay.owners[order]))
            for order in dict.fromkeys(caption.parties)
            if order in replay.owners
        ],
        "log": story.log(moment),
        "picture": manifest.draw(moment) if replay.is_faithful else "",
        "value": live_market(manifest.name).per_share(replay.value_at(moment.now_ms)),
        "gap_ms": upcoming.end_ms - moment.now_ms if upcoming else 0,
        "stage_template": "debrief/replay_stage.html",
        "max_steps": links.MAX_STEPS,
    }
    if move.wants_sandbox and replay.is_faithful:
        context["link"] = sandbox_link(replay, position)
    return render_to_string(template, context)


def sandbox_link(replay: Replay, position: int) -> SandboxLink:
    """As much of the round as a sandbox holds, open at this moment or as near as it gets."""
    wanted = replay.sandbox_position(position)
    # Some room is left, so that the reader can add orders of their own.
    count = min(len(replay.scenario.steps), links.MAX_STEPS - 20)
    manifest = market_named(replay.scenario.market)
    while True:
        scenario = replay.first_steps(count)
        if len(write_scenario(scenario, indent=0)) <= 0.98 * links.MAX_SCENARIO_BYTES:
            timeline = manifest.timeline(scenario)
            if timeline.length <= MAX_BEATS:
                break
        count = count * 4 // 5
    last = timeline.turn_at(timeline.length)
    reaches_ms = last.end_ms if last and wanted > timeline.length else None
    return SandboxLink(links.sandbox_url(scenario, min(wanted, timeline.length)), reaches_ms)


def _name(room: Room, trader: str) -> str:
    if is_robot(trader):
        return robot_name(trader)
    seat = next((seat for seat in room.seats.all() if seat.trader == trader), None)
    if seat is None:
        return _("Outside trader")
    return seat.nickname if room.shows_names else _("A student")


def _moved(replay: Replay, position: int, go: str) -> int:
    if go == "turn":
        return replay.next_settled(position)
    wanted = int(go) if go.isdecimal() else position + {"back": -1, "beat": 1}.get(go, 0)
    return max(0, min(wanted, replay.length))
