"""Many more malformed commands than a socket's rate allows, in every activity."""

import json
from collections import Counter
from random import Random

import pytest

from engines.errors import InputError
from engines.simulation.activity import read_activity, write_activity
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.live.protocol import ClientKind
from tests.guards import malformed
from tests.guards.commands import hints, vocabulary

STUDENTS = 4
TURNS = 12 * malformed.EFFORT


@pytest.mark.parametrize("activity", shipped_activities())
def test_no_command_halts_a_room(open_room, caplog, activity):
    chance, likely, reasons = Random(malformed.EFFORT), hints(activity), Counter()
    room = open_room(activity, STUDENTS)
    room.connect(kind=ClientKind.PROJECTOR)
    trading, steering = vocabulary(activity)
    assert room.processor._allowed_commands[ClientKind.SEAT].keys() == trading.keys()
    assert room.processor._allowed_commands[ClientKind.CONSOLE].keys() == steering.keys()

    for turn in range(TURNS):
        if room.classroom.round is None and room.classroom.round_number < 45:
            room.start(chance.choice(likely["plan"]))
        elif room.classroom.round and not room.classroom.rate:
            room.console.do("run_clock")
        sent = {}
        for tab in (room.console, *room.students * 3):
            name, kind = chance.choice(list((steering if tab is room.console else trading).items()))
            message = tab.message(name)
            message["command"] |= malformed.command(chance, kind, likely)
            sent[tab.post(message)] = message["command"]
        room.step(1)
        for tab in room.tabs:
            while tab.answers:
                _id, answer = tab.answers.popitem()
                reasons[answer.get("reason", "accepted")] += 1
                likely["id"] = [*likely["id"][-9:], *filter(None, [answer.get("order")])]
        assert not room.classroom.trouble and not caplog.text, (turn, sent)
        for seat in room.classroom.seats.values():
            if seat.is_removed:
                room.console.do("change_seat", seat=seat.number, is_removed=False)

    room.console.do("end_round")
    room.restart()
    print(reasons.total(), reasons.most_common(5))
    assert reasons["accepted"] and reasons["malformed"] and not caplog.text


@pytest.mark.parametrize("activity", shipped_activities())
def test_a_spoiled_activity_file_is_refused_or_plays(open_room, caplog, activity):
    chance, refused = Random(malformed.EFFORT), 0
    sound = json.loads(write_activity(shipped_activities()[activity]))
    for _ in range(TURNS):
        part = chance.choice(("settings", "settings", "roles", "rounds"))
        changed = {part: malformed.spoiled(chance, sound[part])}
        try:
            read = read_activity(json.dumps(sound | changed))
        except InputError:
            refused += 1
            continue
        room = open_room(activity=read)
        room.start(chance.randrange(len(read.rounds)))
        room.run(5)
        room.console.do("end_round")
        assert not room.classroom.trouble and not caplog.text, changed
    print(f"{refused} of {TURNS} refused")
    assert refused
