"""Raw frames, in every shipped activity.

Searching frames for a secret misses one that is rounded or reworded. So each round is played twice
with one secret changed, and everyone who should not know it must be sent the very same bytes.
"""

import re
from decimal import Decimal

import pytest

from engines.simulation.activity import Ranking
from engines.simulation.messages import ScoreLine
from engines.simulation.registry import game_for
from marketlab.kit.registry import live_market
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.live.protocol import ClientKind
from tests.rooms.changed import changed
from tests.rooms.stepped import INDICATION

every_activity = pytest.mark.parametrize("name", shipped_activities())


def first_value(name):
    activity = shipped_activities()[name]
    return int(game_for(activity.market)(activity.settings, "", 60_000).value)


FAIR = first_value("block-desk")
HIDDEN_ORDERS = {
    "the-crowd": [("pri", INDICATION | {"side": "sell", "offset": cents}) for cents in (3, 4)],
    "block-desk": [
        ("profile", {"side": "buy", "regions": [{"price": FAIR, "max": size}]})
        for size in (2000, 5000)
    ],
}


def last_round(open_room, name, **keys):
    room = open_room(name, students=4, activity=changed(name, **keys) if keys else None)
    room.projector = room.connect(kind=ClientKind.PROJECTOR)
    room.start(plan=len(room.classroom.activity.rounds) - 1)
    return room


def heard(room):
    """What seat 1, the console and everyone else were sent, and would be sent on a refresh."""
    others = [*room.students[1:], room.projector]
    others += [room.connect(kind=ClientKind.PROJECTOR), *map(room.connect, (2, 3, 4))]
    groups = [room.connect(1)], [room.connect(kind=ClientKind.CONSOLE)], others
    ignored = rf'"stamp":\d+|data-recovery=\S+|{room.model.code}'
    return [[re.sub(ignored, "", raw) for tab in tabs for raw in tab.raw] for tabs in groups]


@every_activity
def test_the_true_value_reaches_the_console_alone(open_room, name):
    def play(change):
        room = last_round(open_room, name, shows_place=True)
        room.run(12)
        assert room.console.send(room.console.message("move_value", change=change), 0)["ok"]
        return heard(room)

    (own, console, others), (own_2, console_2, others_2) = play(1), play(2)
    assert (own, others) == (own_2, others_2)
    assert console != console_2


def doubled(facts):
    return {k: re.sub(r"\d+", lambda n: str(int(n[0]) * 2), v) for k, v in facts.items()}


@every_activity
def test_a_brief_reaches_its_own_student_alone(open_room, name, monkeypatch):
    def play():
        room = last_round(open_room, name)
        room.run(5)
        return room.classroom.round.game_of("seat-1").accounts["seat-1"].brief, *heard(room)

    brief, own, _console, others = play()
    game = game_for(shipped_activities()[name].market)
    usual = game._brief
    monkeypatch.setattr(
        game,
        "_brief",
        lambda self, who, role: (doubled if who == "seat-1" else dict)(usual(self, who, role)),
    )
    brief_2, own_2, _console, others_2 = play()
    assert others == others_2
    assert (own == own_2) is (brief == brief_2)


@pytest.mark.parametrize("name", HIDDEN_ORDERS)
def test_a_hidden_order_reaches_its_student_and_the_console_alone(open_room, name):
    def play(do, fields):
        room = last_round(open_room, name)
        answer = room.students[0].send(room.students[0].message(do, **fields), 0)
        assert answer["ok"], answer
        return heard(room)

    (own, console, others), (own_2, console_2, others_2) = (play(*o) for o in HIDDEN_ORDERS[name])
    assert others == others_2
    assert own != own_2 and console != console_2


@every_activity
def test_nobody_learns_who_trades_in_a_whole_round(open_room, name):
    room = last_round(open_room, name, shows_place=True, ranking=Ranking.PLACES)
    playing = room.classroom.round
    for seat in room.classroom.seats.values():
        robot = room.classroom.activity.role_named(seat.role).robot
        playing.automate(seat.trader, playing.games[0].strategies[robot])
    room.console.do("set_room", shows_names=False)
    room.console.do("set_speed", speed=5)
    room.projector.raw.clear()  # the lobby greets students by name
    while room.classroom.round:
        room.step(2)
    assert any(score.volume for score in room.played()[0].scores() if "seat" in score.trader)
    codes = "|".join(seat.recovery_code for seat in room.classroom.seats.values())
    secrets = re.compile(rf"Student \d|seat-\d|robot-\d|Behind the scenes|undrawn|{codes}")
    for number, tab in enumerate([room.projector, *room.students]):
        assert set(secrets.findall("".join(tab.raw))) == ({f"Student {number}"} - {"Student 0"})
    assert len(set(secrets.findall("".join(room.console.raw)))) > 8


@pytest.mark.parametrize("secret", ["_score_lines", "_pending_charge"])
def test_a_place_tells_others_the_order_of_running_scores_and_not_their_size(
    open_room, monkeypatch, secret
):
    game = game_for("primex")
    usual, kind = getattr(game, secret), next(iter(live_market("primex").score_labels))

    def play(loss):
        own = [ScoreLine(kind, Decimal(-loss))] if secret == "_score_lines" else Decimal(-loss)
        monkeypatch.setattr(game, secret, lambda g, who: own if who == "seat-1" else usual(g, who))
        room = last_round(open_room, "the-crowd", shows_place=True)
        room.run(5)
        assert " of " in room.students[1].text("place")
        return heard(room)

    (own, _console, others), (own_2, _console, others_2) = play(50_000), play(90_000)
    assert others == others_2
    assert own != own_2


def test_only_the_student_and_the_console_hear_of_a_stand_in(open_room):
    room = last_round(open_room, "the-crowd", stand_in_seconds=1)
    room.students[0].connection.close()
    room.run(20)
    told = re.compile("(?i)stand.in\\b|robot stands|stood.in|were away")
    own, _console, others = (told.search("".join(raw)) for raw in heard(room))
    assert own and told.search("".join(room.console.raw)) and not others


def test_the_projector_shows_secrets_only_when_told_and_only_for_that_round(room):
    projector = room.connect(kind=ClientKind.PROJECTOR)
    room.console.do("set_room", shows_hidden=True)
    assert "True value" in projector.text("hidden")
    assert "True value" not in "".join(room.students[0].raw)
    room.console.do("end_round")
    room.start()
    assert projector.text("hidden") == ""
