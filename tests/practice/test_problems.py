"""Every kind at every level, over many seeds."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction
from functools import cache

import pytest
from django.utils import translation

from engines.errors import InputError
from engines.messages import Refused
from marketlab.kit.exercises.problem import Unit
from marketlab.practice.catalog import problem_kinds
from marketlab.practice.sets import LEVELS

SEEDS = 60
FULL_WIDTH = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}

pytestmark = [
    pytest.mark.parametrize("level", LEVELS),
    pytest.mark.parametrize("name", problem_kinds()),
]


@cache
def problems(name, level):
    return [problem_kinds()[name].problem(level, str(seed)) for seed in range(SEEDS)]


def spellings(problem):
    number = Decimal(problem.answer)
    whole, part = divmod(Fraction(number), 1)
    ways = [f"{number:f}", f"{number:,f}", f" {number:.4f} ", f"${number:f}", problem.solution]
    ways.append(f"{whole} {part}" if part else f"{whole}.")
    return [*ways, f"{number:,f}".translate(FULL_WIDTH)]


def test_answers_vary_and_none_is_worth_guessing(name, level):
    answers = Counter(problem.answer for problem in problems(name, level))
    assert len(answers) >= 3
    assert max(answers.values()) <= SEEDS * 0.6


def test_a_seed_gives_the_same_numbers_in_every_language(name, level):
    with translation.override("ja"):
        again = problem_kinds()[name].problem(level, "0")
    first = problems(name, level)[0]
    assert (again.run.scenario, again.answer) == (first.run.scenario, first.answer)
    assert again.mark(again.solution if isinstance(again.asks_for, Unit) else again.answer).is_right


def test_only_the_right_answer_is_accepted_however_it_is_typed(name, level):
    for problem in problems(name, level):
        if isinstance(problem.asks_for, Unit):
            assert all(problem.mark(typed).is_right for typed in spellings(problem))
            for miss in ("0.001", "-0.01", "0.125", "1", "-100"):
                marked = problem.mark(str(problem.answer + Decimal(miss)))
                assert not marked.is_right
                assert marked.feedback
        else:
            assert [o for o in problem.asks_for if problem.mark(o).is_right] == [problem.answer]
        for nothing in ("", "many", "1,5,0"):
            with pytest.raises(InputError):
                problem.mark(nothing)


def test_typical_slips_get_their_own_feedback(name, level):
    foreseen = 0
    for problem in problems(name, level):
        if slips := [slip for slip in problem.slips if slip.value != problem.answer]:
            assert problem.mark(str(slips[0].value)).feedback == slips[0].feedback
            foreseen += 1
    assert foreseen >= SEEDS * 0.9


def test_the_market_accepts_every_order_that_is_shown(name, level):
    assert not any(problem.shown.all(Refused) for problem in problems(name, level))


def test_japanese_sentences_follow_each_other_without_a_gap(name, level):
    with translation.override("ja"):
        problem = problem_kinds()[name].problem(level, "0")
    texts = [problem.story, *(slip.feedback for slip in problem.slips)]
    texts += [text for line in problem.working for text in (line.text, line.why)]
    assert [text for text in texts if "。 " in text] == []
