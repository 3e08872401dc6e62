from decimal import Decimal

import pytest

from engines.simulation.messages import Scored, ScoreLine
from engines.simulation.records import standings
from marketlab.rooms.scores import class_row, class_table, place_among

ABSENT = None


def scores(role="buyer", **totals):
    return [
        Scored(
            trader.replace("_", "-"),
            role,
            0,
            0,
            (ScoreLine("gain", Decimal(total or 0)),),
            is_absent=total is ABSENT,
        )
        for trader, total in totals.items()
    ]


def ranks(table):
    return {trader: row.rank for trader, row in table.items()}


def test_one_huge_round_does_not_decide_the_class_table():
    table = class_table([scores(a=900, b=2, c=1), scores(a=1, b=3, c=2), scores(a=1, b=3, c=2)])
    assert list(table) == ["b", "a", "c"]
    assert ranks(table) == {"b": 1, "a": 2, "c": 2}
    assert table["b"].places == (2, 1, 1)
    assert table["b"].points == pytest.approx(2.5 / 3)


def test_a_missed_round_counts_as_last_and_one_with_no_scores_not_at_all():
    table = class_table([scores(a=2, b=1), [], scores(a=1, b=2, late=3)])
    assert (table["late"].places, table["late"].points) == ((None, 1), 0.5)


def test_tied_traders_share_the_places_that_they_cover():
    table = class_table([scores(a=0, b=0, c=0, d=-1)])
    assert table["a"].points == pytest.approx(2 / 3)
    assert (class_row(table["a"]).places, class_row(table["d"]).places) == ("1=", "4")


def test_an_absent_student_is_below_one_who_played_and_lost():
    played = scores(away=ABSENT, loser=-5, winner=5)
    assert ranks(standings(played)) == {"winner": 1, "loser": 2, "away": 3}
    table = class_table([scores(away=ABSENT, winner=5), scores(loser=-5, winner=5)])
    assert ranks(table) == {"winner": 1, "loser": 2, "away": 3}


def test_a_student_who_changes_role_keeps_their_points_and_a_robot_is_left_out():
    first = scores("buyer", a=2, robot_1=1) + scores("seller", b=1, robot_2=2)
    second = scores("seller", a=3, robot_1=2, b=1, robot_2=0)
    table = class_table([first, second])
    assert ranks(table) == {"a": 1, "robot-2": 2, "b": 3}
    assert (table["a"].role, table["a"].points) == ("seller", 1)


def test_programs_have_a_class_table_of_their_own():
    table = class_table([scores(a=1, b=2, program=9)], apart={"program"})
    assert ranks(table) == {"b": 1, "a": 2, "program": 1}


def test_places_have_their_english_endings():
    written = [place_among(rank, 300).split()[0] for rank in (1, 2, 3, 4, 11, 12, 21, 113, 122)]
    assert written == ["1st", "2nd", "3rd", "4th", "11th", "12th", "21st", "113th", "122nd"]
