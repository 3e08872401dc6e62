"""A program in a room whose time passes only when the test says so."""

import json

from marketlab.rooms.live.transport.admission import by_token
from tests.rooms.stepped import Tab


class Program(Tab):
    def __init__(self, room, seat):
        room.console.send(room.console.message("set_room", allows_programs=True), 0)
        student = room.students[seat - 1]
        self.token = student.send(student.message("issue_token"), 0)["token"]
        self.room = room
        self.is_reading = True
        self.raw, self.regions, self.answers = [], {}, {}
        self.reconnect()
        room.tabs.append(self)
        room.step()

    def reconnect(self):
        scope = {"headers": [(b"authorization", f"Bearer {self.token}".encode())]}
        identity = by_token(scope)
        self.connection = self.room.gateway.connect(identity.subscriber, identity.credential)

    @property
    def frames(self):
        return [json.loads(raw) for raw in self.raw]

    @property
    def state(self):
        return next(frame["state"] for frame in self.frames[::-1] if "state" in frame)
