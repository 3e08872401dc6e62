from collections import Counter
from decimal import Decimal

import msgspec
import pytest

from engines.messages import Wait
from engines.simulation.journal_format import decoders_for
from engines.simulation.messages import HOST, Extend, MoveValue, Scored, ScoreLine
from engines.simulation.records import standings
from engines.simulation.rehearsal import deal_roles, rehearse_round
from engines.simulation.round import JournalDiverged, Round, is_robot
from marketlab.rooms.activities import shipped_activities


@pytest.fixture
def crowd():
    return shipped_activities()["the-crowd"]


def dealt(activity, students):
    playing = Round(activity, 0, seed=1)
    playing.deal(deal_roles(activity, students))
    return playing


@pytest.mark.parametrize("students", [0, 1, 9, 300])
def test_groups_are_even_and_robots_fill_empty_roles(crowd, students):
    playing = dealt(crowd, students)
    sizes = [sum(not is_robot(name) for name in game.accounts) for game in playing.games]
    assert sum(sizes) == students
    assert max(sizes) <= min(crowd.group_size, min(sizes) + 1)
    for game in playing.games:
        present = Counter(account.role for account in game.accounts.values())
        assert all(present[role.name] >= role.at_least for role in crowd.roles)


def test_the_size_of_the_clocks_steps_changes_nothing(crowd):
    at_once, in_steps = dealt(crowd, 1), dealt(crowd, 1)
    at_once.advance(at_once.length_ms)
    for now_ms in range(0, in_steps.length_ms + 137, 137):
        in_steps.advance(now_ms)
    assert in_steps.is_finished
    assert without_spans(in_steps.entries) == without_spans(at_once.entries)


def without_spans(entries):
    """A wait that reaches a timer is journalled with the length of its last step."""
    return [
        each._replace(command=None) if isinstance(each.command, Wait) else each for each in entries
    ]


@pytest.mark.parametrize("name", shipped_activities())
def test_a_round_cut_off_anywhere_is_restored_from_json_and_played_out(name):
    activity = shipped_activities()[name]
    played = rehearse_round(activity, 0, deal_roles(activity, 1), seed=1)
    commands, events = decoders_for(activity.market)
    stored = [
        entry._replace(
            command=commands.decode(msgspec.json.encode(entry.command)),
            events=events.decode(msgspec.json.encode(entry.events)),
        )
        for entry in played.entries
    ]
    whole, half = Round(activity, 0, seed=1), Round(activity, 0, seed=1)
    whole.restore(stored)
    assert whole.scores() == played.scores()
    half.restore(entry for entry in stored if entry.time_ms < whole.length_ms / 2)
    half.advance(half.length_ms)
    assert half.is_finished
    assert any(is_robot(entry.actor) for entry in half.entries)


def test_a_journal_that_gives_other_events_is_not_restored(crowd):
    entries = dealt(crowd, 1).entries
    with pytest.raises(JournalDiverged):
        Round(crowd, 0, seed=1).restore([*entries[:-1], entries[-1]._replace(events=[])])


def test_the_value_and_the_length_have_limits(crowd):
    playing = dealt(crowd, 1)
    assert playing.give(0, HOST, MoveValue(Decimal(10**6))).refusal.reason == "value_out_of_range"
    refusals = [playing.give(0, HOST, Extend(600)).refusal for _ in range(18)]
    assert [each and each.reason for each in refusals] == [None] * 17 + ["round_too_long"]


def test_ranks_are_within_a_role_and_ties_share_one():
    totals = {"a": ("x", 5), "b": ("x", 9), "c": ("x", 9), "d": ("y", -1)}
    ranked = standings(
        Scored(name, role, 0, 0, (ScoreLine("profit", Decimal(total)),))
        for name, (role, total) in totals.items()
    )
    assert [ranked[name][:2] for name in "abcd"] == [(3, 3), (1, 3), (1, 3), (1, 1)]
