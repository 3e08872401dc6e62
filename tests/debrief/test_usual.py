"""What usually happens, and what the instructor is told of a class that was not like it."""

from decimal import Decimal

import pytest
from msgspec.structs import replace

from engines.simulation.contest import Contest, Finding
from engines.simulation.messages import HOST, Announce
from engines.simulation.tournament import Tournament
from marketlab.debrief import usual
from marketlab.kit.live import FindingWords
from marketlab.rooms.activities import shipped_activities
from tests.debrief.playing import (
    dealt,
    finish,
    instructor_client,
    play,
    played_room,
    slides_of,
    student_client,
    unplayed_room,
)

TITLE = "What usually happens"
WHY = "Ask why nobody traded."
CROWD = shipped_activities()["the-crowd"]
SHORT = tuple(replace(plan, seconds=60) for plan in CROWD.rounds)
EIGHT = [f"Student {number}" for number in range(8)]


def idle(_view, _chance):
    return ()


@pytest.fixture
def lesson(hooks, monkeypatch):
    """Gives Primex a contest with one finding, from a function of the rounds."""
    monkeypatch.setattr(usual, "MAX_CLASSES", 3)
    monkeypatch.setattr(usual, "MIN_CLASSES", 3)

    def give(measure, holds=lambda _figure: True):
        contest = Contest(
            thoughtful={role.name: idle for role in CROWD.roles},
            buttons=lambda _view: [],
            findings=lambda rounds: [Finding("it", measure(rounds), holds(measure(rounds)))],
        )
        words = FindingWords("Measured", lambda figure: f"{figure:.0f}", WHY)
        hooks(contest=contest, finding_words={"it": words})
        return contest

    return give


def shares(rounds):
    return sum(played.ledger.shares for played in rounds)


def movers(rounds):
    """None in a simulated class here, whose students are all idle."""
    return len(rounds[0].ledger.took_part & rounds[0].ledger.students)


def notes(room):
    return instructor_client().get(f"/room/{room.code}/debrief/notes/").context["notes"]


def test_the_range_comes_from_this_rooms_own_activity_and_the_rounds_played(lesson):
    contest = lesson(shares)
    room, played = played_room(rounds=SHORT)
    rounds = (*(replace(plan, practice=True) for plan in SHORT[:-1]), SHORT[-1])
    tournament = Tournament(replace(CROWD, rounds=rounds), contest, students=4)
    low, middle, high = sorted(tournament.typical_findings(seed)[0].figure for seed in (1, 2, 3))
    (exhibit,) = slides_of(room)[TITLE].exhibits
    assert exhibit.table.rows == [
        ("Measured", str(played.ledger.shares), str(middle), f"{low} to {high}")
    ]
    assert "3 simulated classes of 4" in exhibit.title
    others, own = exhibit.figure["data"]
    widest = max(high, played.ledger.shares)
    assert sorted(others["x"]) == [low / widest, middle / widest, high / widest]
    assert own["x"] == [played.ledger.shares / widest]


def test_it_is_simulated_once_for_every_language_and_rerun(lesson, worker_tasks):
    lesson(shares)
    room, _played = played_room(rounds=SHORT)
    slides_of(room)
    play(room)
    instructor_client().get(f"/room/{room.code}/debrief/", headers={"Accept-Language": "ja"})
    assert [recipe.key for _job, _room, (recipe, _n) in worker_tasks].count("usual") == 1


def test_an_untypical_class_is_explained_to_the_instructor_and_never_projected(lesson):
    lesson(movers, holds=lambda figure: figure == 0)
    room, _played = played_room(rounds=SHORT)
    get = instructor_client().get
    for path in ("debrief/", "debrief/notes/"):
        page = get(f"/room/{room.code}/{path}").text
        assert "This class was untypical" in page and WHY in page and "class was small" in page
    for step in range(2 * len(slides_of(room))):
        page = get(f"/room/{room.code}/debrief/slide/{step}/").text
        assert not any(text in page for text in ("untypical", WHY, "class was small"))
    assert "debrief/notes/" not in get(f"/room/{room.code}/projector/").text


@pytest.mark.parametrize(
    ("measure", "holds", "verdict", "why"),
    [
        (len, True, "This class was typical", None),
        (movers, True, "This class was untypical", "far from the usual"),
        (len, False, "Part of the lesson did not show", "only 0 of 3 simulated classes"),
    ],
)
def test_the_verdict_weighs_the_class_against_the_simulated(lesson, measure, holds, verdict, why):
    lesson(measure, lambda _figure: holds)
    told = notes(played_room(rounds=SHORT)[0])
    assert told.verdict == verdict
    assert [why in surprise.why for surprise in told.surprises] == ([True] if why else [])


def test_a_larger_class_than_is_simulated_is_not_untypical_for_its_totals(lesson, monkeypatch):
    lesson(lambda rounds: len(rounds[0].ledger.students))
    monkeypatch.setattr(usual, "MAX_STUDENTS", 30)
    monkeypatch.setattr(usual, "MAX_WORK_SECONDS", 0)
    room, _played = played_room(nicknames=EIGHT, rounds=SHORT)
    assert slides_of(room)[TITLE].exhibits[0].table.rows == [("Measured", "8", "6", "6")]
    assert notes(room).verdict == "This class was typical"


def test_rounds_too_long_to_simulate_still_get_the_markets_advice(lesson, monkeypatch):
    lesson(len, holds=lambda _figure: False)
    monkeypatch.setattr(usual, "MAX_PLAY_SECONDS", 59)
    room, _played = played_room(rounds=SHORT)
    assert TITLE not in slides_of(room)
    assert notes(room).surprises == [("Measured: 1.", WHY)]


def test_practice_alone_has_nothing_usual(lesson):
    lesson(len)
    play(room := unplayed_room(rounds=SHORT), 0)
    assert TITLE not in slides_of(room)


def test_a_contest_that_fails_on_an_edited_activity_costs_only_its_slide(lesson, caplog):
    lesson(len).thoughtful.clear()
    room, _played = played_room(rounds=SHORT)
    assert list(slides_of(room))[-1] == "Leaderboard" and TITLE not in slides_of(room)
    assert len(caplog.records) == 1


def test_a_student_alone_gets_the_slide_and_no_notes(lesson):
    lesson(len)
    room, _played = played_room(nicknames=["You"], is_solo=True, rounds=SHORT)
    page = student_client(1).get(f"/room/{room.code}/debrief/").text
    assert "3 simulated games" in page and "For you alone" not in page


def test_an_ordinary_class_has_no_circumstances(hooks):
    room, _played = played_room("opening-bell", nicknames=EIGHT)
    assert notes(room).circumstances == []


def test_each_circumstance_is_read_from_the_record(hooks):
    room, _played = played_room(nicknames=EIGHT, rounds=SHORT)
    playing = dealt(room)
    for trader in ("seat-1", "seat-2", "seat-3"):
        playing.stand_in(trader)
    playing.give(0, HOST, Announce("By the script", Decimal(0)))
    news = playing.give(0, HOST, Announce("By the instructor", Decimal(0)))
    playing.advance(30_000)
    playing.finish()
    finish(room, playing, from_console=[news])
    told = notes(room)
    assert told.verdict == "About this class"
    (line,) = told.circumstances
    for text in (
        "cut short at 0:30 of 1:00",
        "of 8 students made no move",
        "stood in for 3 of 8",
        "(times: 1)",
        "run again",
    ):
        assert text in line
