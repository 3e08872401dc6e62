"""How work becomes a grade. templates/courses/formula.html says the same to students."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Final, NamedTuple

from marketlab.courses.attendance import Turnout
from marketlab.courses.models import Course, closing_time
from marketlab.courses.solo_games import RoundResult

SECOND_TRY_CREDIT: Final = 0.5


class Answered(NamedTuple):
    """A finished question: solved, or its solution read."""

    when: datetime
    is_solved: bool
    is_right_first_time: bool


class Score(NamedTuple):
    """What one student has earned on one assignment, and how much of it they have done."""

    percent: float
    done: int
    total: int
    """Questions, or rounds. With none, there is nothing to grade."""
    right_first_time: int = 0
    late: int = 0


def score_questions(
    course: Course, answered: Sequence[Answered], total: int, due: datetime
) -> Score:
    closes, earned, late = closing_time(due), 0.0, 0
    for when, is_solved, is_right_first_time in answered:
        understood = 1 if is_right_first_time else SECOND_TRY_CREDIT if is_solved else 0
        credit = course.completion_percent + course.understanding_percent * understood
        late += when >= closes
        earned += credit * course.late_percent / 100 if when >= closes else credit
    first = sum(each.is_right_first_time for each in answered)
    return Score(earned / total if total else 0, len(answered), total, first, late)


def score_rooms(course: Course, turnouts: Iterable[Turnout], rounds_held: int) -> Score:
    """The best room counts, so that a second section or a make-up class can have its own."""
    scores = (
        Score(
            (course.taking_part_percent * len(ranks) + course.profit_percent * sum(ranks)) / rounds,
            len(ranks),
            rounds,
        )
        for rounds, ranks in turnouts
    )
    return max(scores, default=Score(0, 0, rounds_held))


def score_solo_games(
    course: Course, games: Iterable[Sequence[RoundResult]], rounds: int, due: datetime
) -> Score:
    """The best game counts, after each late round has lost its part of the credit."""
    closes, scores = closing_time(due), [Score(0, 0, rounds)]
    for results in games:
        earned = sum(
            (course.taking_part_percent + course.profit_percent * rank)
            * (course.late_percent / 100 if when >= closes else 1)
            for when, rank in results
        )
        late = sum(when >= closes for when, _rank in results)
        scores.append(Score(earned / rounds, len(results), rounds, late=late))
    return max(scores, key=lambda score: (score.percent, score.done, -score.late))


def weighted_mean(percents_and_points: Sequence[tuple[float, int]]) -> float | None:
    points = sum(each for _percent, each in percents_and_points)
    return sum(percent * each for percent, each in percents_and_points) / points if points else None
