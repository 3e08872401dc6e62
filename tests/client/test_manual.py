"""docs/teaching/api.md is a promise, so its examples run here."""

import json
import re

import pytest

from engines.messages import by_tag
from engines.simulation.registry import game_for
from tests.client.stepped import Program
from tests.server import ROOT

MANUAL = (ROOT / "docs/teaching/api.md").read_text()
FRAME, MESSAGE = map(json.loads, re.findall(r"```json(.*?)```", MANUAL, re.DOTALL))
COMMANDS = {
    activity: (words, json.loads(command))
    for activity, words, command in re.findall(r"\| \[`(.+?)`\]\S+ \| (.+?) \| `(.+)` \|", MANUAL)
}


def trading(open_room, activity):
    room = open_room(activity, students=1)
    program = Program(room, 1)
    room.start()
    return room, program


def test_the_message_gets_the_frame(open_room):
    _room, program = trading(open_room, "block-desk")
    program.send(MESSAGE | {"stamp": program.clock["stamp"]})
    frame = program.frames[-1]
    frame["clock"]["stamp"] = FRAME["clock"]["stamp"]
    assert frame == FRAME


@pytest.mark.parametrize("activity", ["the-crowd", "opening-bell", "block-desk", "best-execution"])
def test_each_markets_commands_and_view_are_as_the_tables_say(open_room, activity):
    room, program = trading(open_room, activity)
    market, view = program.state["market"], program.state["view"]
    words, command = COMMANDS[activity]
    allowed = by_tag(kind for kinds in game_for(market).roles.values() for kind in kinds)
    assert set(re.findall(r"\w+", words)) == set(allowed)
    described = re.findall(rf"\| `{market}` \| (.+) \|", MANUAL)[-1]
    assert set(re.findall(r"`(\w+)`", described)) <= {"view", *view, *view["market"]}
    assert program.do(**command)["ok"]
    assert room.classroom.seats[1].is_program
