"""Plays an activity at full speed, with strategies in the students' seats."""

from collections.abc import Mapping

from engines.simulation.activity import Activity
from engines.simulation.records import PlayedRound
from engines.simulation.round import Round, next_role
from engines.simulation.views import Strategy


def student(number: int) -> str:
    """The trader in a seat."""
    return f"seat-{number}"


def deal_roles(activity: Activity, students: int) -> dict[str, str]:
    roles: dict[str, str] = {}
    for number in range(1, students + 1):
        roles[student(number)] = next_role(activity, roles.values())
    return roles


def rehearse_round(
    activity: Activity,
    index: int,
    roles: Mapping[str, str],
    seed: int,
    strategies: Mapping[str, Strategy] | None = None,
) -> PlayedRound:
    """A seat that `strategies` does not name is played by its role's robot."""
    playing = Round(activity, index, seed)
    playing.deal(roles)
    for trader, role in roles.items():
        usual = playing.game_of(trader).strategies[activity.role_named(role).robot]
        playing.automate(trader, (strategies or {}).get(trader, usual))
    playing.advance(playing.length_ms)
    return PlayedRound(activity, index, playing.take_entries())


def rehearse(activity: Activity, students: int, seed: int) -> list[PlayedRound]:
    roles = deal_roles(activity, students)
    return [rehearse_round(activity, index, roles, seed) for index in range(len(activity.rounds))]
