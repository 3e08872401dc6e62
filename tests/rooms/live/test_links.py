"""A link between two processes, with the test in place of Redis."""

from types import SimpleNamespace

import msgspec

from marketlab.rooms.live.cluster.links import Link, Packet
from marketlab.rooms.live.cluster.relay import RemoteGateway
from marketlab.rooms.live.messages import (
    AnswerBatch,
    Arrived,
    CommandSent,
    FeedKey,
    Left,
    Publication,
    Subscriber,
)
from marketlab.rooms.live.protocol import Answer, ClientKind, Clock

HERE, ELSEWHERE = (Subscriber(ClientKind.SEAT, "en", seat) for seat in (1, 2))


def own(subscriber):
    return FeedKey("own", subscriber.seat, "en")


class OwnersEnd:
    def __init__(self):
        self.sent, self.posted, self.remotes = [], [], set()
        bus = SimpleNamespace(name="owner", links={}, send=lambda _to, p: self.sent.append(p))
        self.link = Link(bus, "relay", 1, "link")
        self.remote = RemoteGateway(self.link, self.posted.append, self.remotes)
        self.receive(1, Arrived(HERE))

    def receive(self, number, *contents):
        self.link.receive(Packet("link", 1, "relay", number, list(contents)))


def test_a_gap_closes_the_link_and_its_subscribers_leave():
    end = OwnersEnd()
    end.receive(3, CommandSent(HERE, "tab", "id", 1, 1, b"{}"))
    assert end.posted == [Arrived(HERE), Left(HERE)]
    assert end.sent[-1].is_last and not end.remotes


def test_a_process_is_sent_only_what_its_own_subscribers_follow():
    end = OwnersEnd()
    routes = {subscriber: {"own": own(subscriber)} for subscriber in (HERE, ELSEWHERE)}
    texts = {own(HERE): "mine", own(ELSEWHERE): "theirs"}
    end.remote.publish(Publication(Clock(1, 1, 0, 0, 1), routes, texts))
    assert end.sent[-1].contents[0].texts == {own(HERE): "mine"}

    end.receive(2, CommandSent(HERE, "tab", "id", 1, 1, b"{}"))
    answer = Answer("id", True, "")
    end.remote.deliver(
        AnswerBatch([(end.posted[-1].connection, answer), ("another", answer)], texts)
    )
    assert end.sent[-1].contents == [AnswerBatch([("tab", answer)], {own(HERE): "mine"})]


def test_a_packet_keeps_the_form_that_processes_of_release_1_read():
    contents = [Arrived(HERE), CommandSent(HERE, "tab", "id", 1, 2, b"{}"), AnswerBatch([])]
    here = ["seat", "en", 1, {"group": 0, "search": ""}, ""]
    written = msgspec.msgpack.encode(Packet("link", 1, "relay", 3, contents))
    assert msgspec.msgpack.decode(written) == [
        *("Parcel", "link", 1, "relay", 3),
        [["Arrived", here], ["Sent", here, "tab", "id", 1, 2, b"{}", False], ["Answers", [], {}]],
        False,
    ]
