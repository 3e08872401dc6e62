"""Each command is carried out at most once, within limits, and nonsense stops nothing."""

import json
from random import Random

import pytest

from engines.messages import by_tag
from engines.simulation.registry import game_for
from marketlab.rooms import limits
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.live.protocol import ClientKind
from marketlab.rooms.live.state.instructions import INSTRUCTIONS
from tests.rooms.stepped import INDICATION


def test_a_command_sent_again_gets_the_same_answer_and_one_entry(room):
    message = room.students[0].message("pri", **INDICATION)
    first = room.students[0].send(message)
    assert first["ok"]
    assert room.connect(1).send(message) == first
    room.restart()
    assert room.students[0].send(message)["order"] == first["order"]
    assert room.times_journalled(message["id"]) == 1


def test_a_lost_answer_can_be_asked_for_after_the_round(room):
    message = room.students[0].message("pri", **INDICATION)
    first = room.students[0].send(message)
    room.console.do("end_round")
    room.run(15)
    assert room.students[0].send(message | {"is_repeat": True}) == first


def test_a_command_reported_lost_is_not_carried_out_when_it_turns_up(room):
    message = room.students[0].message("pri", **INDICATION)
    assert room.students[0].send(message | {"is_repeat": True})["reason"] == "too_old"
    assert room.students[0].send(message)["reason"] == "too_old"
    assert room.times_journalled(message["id"]) == 0


def test_a_command_expires_and_belongs_to_its_round(room):
    student = room.students[0]
    late = student.message("pri", **INDICATION)
    room.run(11)
    assert student.send(late)["reason"] == "too_old"
    stray = student.message("pri", **INDICATION)
    room.console.do("end_round")
    room.start(plan=3)
    assert student.send(stray)["reason"] == "other_round"


def test_an_instruction_is_not_repeated_after_a_restart(room):
    resume = room.console.message("run_clock")
    extend = room.console.message("extend", seconds=60)
    assert room.console.send(resume)["ok"] and room.console.send(extend)["ok"]
    length_ms = room.console.clock["ends_ms"]
    room.restart()
    assert room.console.send(resume)["reason"] == "restarted"
    assert room.console.send(extend)["ok"]
    assert (room.console.clock["rate"], room.console.clock["ends_ms"]) == (0, length_ms)


def test_only_the_console_instructs(room):
    assert room.students[0].do("end_round")["reason"] == "malformed"
    assert room.students[0].do("move_value", change=1)["reason"] == "malformed"
    assert room.connect(kind=ClientKind.PROJECTOR).do("end_round")["reason"] == "read_only"
    assert room.classroom.round is not None


def test_a_student_cannot_act_for_another(room):
    one, other = room.students
    order = one.do("pri", **INDICATION, trader="seat-2")["order"]
    assert other.do("cancel", id=order)["reason"] == "not_your_order"
    assert one.do("cancel", id=order)["ok"]


def test_a_flooding_seat_is_slowed_alone_whatever_its_tabs(room):
    tabs = [room.students[0], room.connect(1)]
    ids = [tab.post(tab.message("cancel", id="none")) for tab in tabs * 20]
    assert room.students[1].do("pri", **INDICATION)["ok"]
    assert sum(map(room.times_journalled, ids)) == limits.COMMAND_BURST
    assert tabs[1].answers[ids[-1]]["reason"] == "too_fast"


def test_a_torrent_of_messages_closes_its_connection(room):
    for _ in range(limits.MESSAGE_BURST + 1):
        room.students[0].connection.receive("?")
    assert [tab.connection.is_closed for tab in room.students] == [True, False]


@pytest.mark.parametrize(
    "limit", [("MAX_COMMANDS_PER_ROUND", 3), ("MAX_COMMAND_BYTES_PER_ROUND", 80)]
)
def test_a_seat_fills_only_its_share_of_the_journal(room, monkeypatch, limit):
    monkeypatch.setattr(limits, *limit)
    reasons = [room.students[0].do("cancel", id="none")["reason"] for _ in range(4)]
    assert reasons == ["not_your_order"] * 3 + ["too_many"]
    room.restart()
    room.console.do("run_clock")
    assert room.students[0].do("cancel", id="none")["reason"] == "too_many"
    assert room.students[1].do("pri", **INDICATION)["ok"]


def test_open_orders_are_limited(room, monkeypatch):
    monkeypatch.setattr("engines.simulation.game.MAX_OPEN_ORDERS", 1)
    assert room.students[0].do("pri", **INDICATION)["ok"]
    refusal = room.students[0].do("pri", **INDICATION | {"side": "sell"})
    assert refusal["reason"] == "seat_has_too_many_open"


NONSENSE = [
    *(
        None,
        True,
        [],
        {},
        [[1, 2]],
        [None],
        {"do": 1},
        "",
        " ",
        "NaN",
        "1/0",
        "<b>",
        "\0",
        "\ud800",
    ),
    *(-1, 0, 1, 2, 3, 15, 100, 1000, 0.5, 1e-18, 1e12, -1e12, 1e300, "50.01", "０", "x" * 65),
    *("buy", "sell", "#1", "o1", "seat-2", "host", "robot-1"),
]


@pytest.mark.parametrize("name", shipped_activities())
def test_no_command_however_strange_stops_the_room(open_room, name, caplog):
    room, chance = open_room(name, students=8), Random(name)
    room.start(plan=len(room.classroom.activity.rounds) - 1)
    game = game_for(room.classroom.activity.market)
    trading = [kind for kinds in game.roles.values() for kind in kinds]
    steering = [*room.processor._levers, *(k for k in INSTRUCTIONS if k.__struct_fields__)]
    sent = []
    for _ in range(25):
        for tab in [*room.students, room.console] * 4:
            tag, kind = chance.choice(
                [*by_tag(steering if tab is room.console else trading).items()]
            )
            sent.append((tab, tab.post(tab.message(tag, **strange_fields(kind, chance)))))
        room.step(1)
        assert room.classroom.trouble is None
    # Half a character spoils the whole message, so its answer can name no id.
    answers = [tab.answers.get(client_id) or tab.answers[None] for tab, client_id in sent]
    assert {answer.get("reason") for answer in answers} > {None, "malformed"}
    assert caplog.records == []


def strange_fields(kind, chance):
    """Mostly of the right type, so that many get past the reader and reach the market."""
    required = len(kind.__struct_fields__) - len(kind.__struct_defaults__)
    fields = {}
    for place, name in enumerate(kind.__struct_encode_fields__):
        if name == "regions" and chance.random() < 0.9:
            regions = range(chance.randrange(3))
            fields[name] = [{"price": chance.choice(NONSENSE), "max": 1000} for _ in regions]
        elif name == "side" and chance.random() < 0.9:
            fields[name] = chance.choice(["buy", "sell"])
        elif name in ("id", "order") and chance.random() < 0.9:
            fields[name] = chance.choice(["#1", "o1", "o9"])
        elif place < required or chance.random() < 0.2:
            numbers = [each for each in NONSENSE if type(each) in (int, float)]
            fields[name] = chance.choice(numbers if chance.random() < 0.7 else NONSENSE)
    return fields


def test_a_broken_envelope_is_answered_and_the_seat_trades_on(room):
    student = room.students[0]
    good = student.message("pri", **INDICATION)
    broken = [
        "",
        "{",
        "[]",
        b"\xff\xfe",
        "[" * 50_000,
        " " * 70_000,
        json.dumps(good | {"id": "a b"}),
    ]
    for data in broken:
        student.connection.receive(data)
        room.step()
        assert student.answers.pop(None)["reason"] == "malformed"
    for key in (*good, "look", "is_repeat"):
        for value in (*NONSENSE, 10**30):
            student.post(student.message("cancel", id="none") | {key: value})
            room.work(0.25)
        room.step()
    assert student.do("pri", **INDICATION)["ok"]
