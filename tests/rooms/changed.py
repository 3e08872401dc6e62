"""Shipped activities with some keys changed, so that a test does not depend on their own."""

from msgspec.structs import replace

from engines.simulation.activity import Ranking, Rival
from marketlab.rooms.activities import shipped_activities

PLAIN = {"ranking": Ranking.TOTAL, "shows_place": False, "stand_in_seconds": 0}


def changed(name="the-crowd", **keys):
    return replace(shipped_activities()[name], **PLAIN | keys)


def with_levels(activity):
    """Its robots at each level differ in their pace alone."""
    roles = [replace(r, easy=Rival(r.robot, 77), hard=Rival(r.robot, 1)) for r in activity.roles]
    return replace(activity, roles=tuple(roles))


def without_levels(activity):
    return replace(activity, roles=tuple(replace(r, easy=None, hard=None) for r in activity.roles))


def play_as_robot(room, *seats):
    playing = room.classroom.round
    for trader in (f"seat-{number}" for number in seats):
        game = playing.game_of(trader)
        robot = playing.activity.role_named(game.accounts[trader].role).robot
        playing.automate(trader, game.strategies[robot])
