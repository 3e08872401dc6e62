"""A real processor and gateway, with the test in place of the owner's loop and of the clock."""

import json
from itertools import count

from marketlab.benchmarks.client import patched
from marketlab.rooms import journal, seating
from marketlab.rooms.live.delivery.gateway import Gateway
from marketlab.rooms.live.leases import claim
from marketlab.rooms.live.messages import Subscriber
from marketlab.rooms.live.processor import CommandProcessor
from marketlab.rooms.live.protocol import ClientKind
from marketlab.rooms.models import JournalEntry

INDICATION = {"side": "buy", "quantity": 1000, "offset": 3}

_ids = count()


class Stopwatch:
    seconds = 0.0

    def __call__(self):
        return self.seconds


class Tab:
    def __init__(self, room, kind, seat):
        self.room = room
        self.connection = room.gateway.connect(Subscriber(kind, "en", seat), "")
        self.is_reading = True
        self.raw, self.regions, self.answers = [], {}, {}

    def read(self):
        if self.is_reading and (raw := self.connection.take_frame()):
            self.raw.append(raw)
            frame = json.loads(raw)
            self.clock = frame["clock"]
            for name, patch in frame.get("regions", {}).items():
                self.regions[name] = patched(self.regions.get(name, []), patch or [])
            self.answers |= {answer["id"]: answer for answer in frame.get("answers", ())}
            self.connection.receive(json.dumps({"stamp": self.clock["stamp"]}))

    def text(self, region):
        return "\n".join(self.regions.get(region, ()))

    def message(self, do, **fields):
        seen = {"stamp": self.clock["stamp"], "round": self.clock["round"]}
        return {"id": f"c{next(_ids)}", **seen, "command": {"do": do, **fields}}

    def post(self, message):
        self.connection.receive(json.dumps(message))
        return message["id"]

    def send(self, message, seconds=0.25):
        self.post(message)
        self.room.step(seconds)
        return self.answers.pop(message["id"])

    def do(self, do, **fields):
        return self.send(self.message(do, **fields))


class SteppedRoom:
    def __init__(self, room, stopwatch, students):
        self.model, self.stopwatch = room, stopwatch
        for number in range(1, students + 1):
            seating.take_seat(room, f"visitor {number}", f"Student {number}")
        self.restart()

    @property
    def classroom(self):
        return self.processor.classroom

    def restart(self, connected=None):
        self.stopwatch.seconds += 1
        self.inbox, self.tabs = [], []
        self.processor = CommandProcessor(self.model.pk, claim(self.model.pk).epoch, self.stopwatch)
        self.gateway = Gateway(lambda message: self.inbox.append(message))
        self.console = self.connect(kind=ClientKind.CONSOLE)
        numbers = connected or [seat.number for seat in self.model.seats.all()]
        self.students = [self.connect(number) for number in numbers]

    def connect(self, seat=0, kind=ClientKind.SEAT):
        self.tabs.append(tab := Tab(self, kind, seat))
        self.step(0)
        return tab

    def work(self, seconds):
        self.stopwatch.seconds += seconds
        batch, self.inbox = self.inbox, []
        self.gateway.deliver(self.processor.process(batch))

    def step(self, seconds=0.25):
        self.work(seconds)
        self.gateway.publish(self.processor.publish())
        for tab in self.tabs:
            tab.read()

    def run(self, seconds):
        for _ in range(seconds):
            self.step(1)

    def start(self, plan=0):
        assert self.console.do("start_round", plan=plan)["ok"]
        assert self.console.do("open_trading")["ok"]

    def times_journalled(self, client_id):
        return JournalEntry.objects.filter(round__room=self.model, client_id=client_id).count()

    def played(self):
        return [journal.played_round(self.model, each) for each in self.model.rounds.all()]
