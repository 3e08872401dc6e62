"""The client's decisions, against a real desk and hub."""

import json

import pytest

from engines.messages import Side
from engines.primex import Pri
from marketlab.client.player import Player
from marketlab.rooms.models import JournalEntry
from tests.client.stepped import Program


class Table:
    """A player whose strategy gives so many indications, once."""

    def __init__(self, open_room, orders):
        self.room = open_room()
        self.program = Program(self.room, 1)
        self.room.start(plan=3)
        batches = iter([[Pri("", Side.BUY, 100, 2)] * orders])
        self.told, self.sent = [], []
        self.player = Player(lambda *_: next(batches, None), None, 1, None, self.told.append)

    def decide(self):
        while self.program.raw:
            self.player.read(json.loads(self.program.raw.pop(0)), self.room.stopwatch())
        message = self.player.next_message(self.room.stopwatch())
        if message and "command" in message:
            self.sent.append(dict(message))
        return message

    def run(self, ticks):
        for _tick in range(ticks):
            if message := self.decide():
                self.program.connection.receive(json.dumps(message))
            self.room.step(0.05)

    @property
    def journalled(self):
        return JournalEntry.objects.filter(actor="seat-1").count()


@pytest.mark.parametrize("has_arrived", [True, False])
def test_a_lost_answer_is_asked_about_under_the_same_id(open_room, has_arrived):
    table = Table(open_room, orders=1)
    message = table.decide()
    if has_arrived:
        table.program.post(message)
    table.program.connection.close()
    table.room.step()
    table.player.lose_connection()
    table.program.reconnect()
    table.run(30)
    first, second = table.sent
    assert second == first | {"is_repeat": True}
    assert table.journalled == has_arrived
    assert table.told[-1].startswith("Refused (too_old)") is not has_arrived


def test_a_long_list_of_commands_keeps_to_the_rate_limit(open_room):
    table = Table(open_room, orders=20)
    table.run(150)
    assert len(table.sent) == table.journalled == 20


def test_a_command_that_was_too_fast_is_sent_again(open_room):
    table = Table(open_room, orders=1)
    student = table.room.students[0]
    for _each in range(12):
        student.post(student.message("revoke_nothing"))
    table.run(20)
    first, second = table.sent
    assert (first, table.journalled) == (second, 1)


def test_a_removed_student_is_told_why_nothing_happens(open_room):
    table = Table(open_room, orders=1)
    table.room.console.do("change_seat", seat=1, is_removed=True)
    table.run(5)
    assert "removed this seat" in table.told[-1]
    assert table.sent == []
