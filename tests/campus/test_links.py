"""A link between two processes, with the test in place of Redis."""

from types import SimpleNamespace

from marketlab.rooms.live.exchange import Link, Parcel
from marketlab.rooms.live.protocol import (
    Answer,
    Answers,
    Arrived,
    Clock,
    FeedKey,
    Kind,
    Left,
    Member,
    Publication,
    Sent,
)
from marketlab.rooms.live.relay import Guest

HERE, ELSEWHERE = (Member(Kind.SEAT, "en", seat) for seat in (1, 2))


def own(member):
    return FeedKey("own", member.seat, "en")


class OwnersEnd:
    def __init__(self):
        self.sent, self.posted, self.guests = [], [], set()
        exchange = SimpleNamespace(name="owner", links={}, send=lambda _to, p: self.sent.append(p))
        self.link = Link(exchange, "relay", 1, "link")
        self.guest = Guest(self.link, self.posted.append, self.guests)
        self.receive(1, Arrived(HERE))

    def receive(self, number, *contents):
        self.link.receive(Parcel("link", 1, "relay", number, list(contents)))


def test_a_gap_closes_the_link_and_its_members_leave():
    end = OwnersEnd()
    end.receive(3, Sent(HERE, "tab", "id", 1, 1, b"{}"))
    assert end.posted == [Arrived(HERE), Left(HERE)]
    assert end.sent[-1].is_last and not end.guests


def test_a_process_is_sent_only_what_its_own_members_follow():
    end = OwnersEnd()
    routes = {member: {"own": own(member)} for member in (HERE, ELSEWHERE)}
    texts = {own(HERE): "mine", own(ELSEWHERE): "theirs"}
    end.guest.publish(Publication(Clock(1, 1, 0, 0, 1), routes, texts))
    assert end.sent[-1].contents[0].texts == {own(HERE): "mine"}

    end.receive(2, Sent(HERE, "tab", "id", 1, 1, b"{}"))
    answer = Answer("id", True, "")
    end.guest.deliver(Answers([(end.posted[-1].connection, answer), ("another", answer)], texts))
    assert end.sent[-1].contents == [Answers([("tab", answer)], {own(HERE): "mine"})]
