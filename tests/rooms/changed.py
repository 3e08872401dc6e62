"""Shipped activities with some keys changed, so that a test does not depend on their own."""

from msgspec.structs import replace

from engines.simulation.activity import Ranking
from marketlab.rooms.activities import shipped_activities

PLAIN = {"ranking": Ranking.TOTAL, "shows_place": False, "stand_in_seconds": 0}


def changed(name="the-crowd", **keys):
    return replace(shipped_activities()[name], **PLAIN | keys)


def play_as_robot(room, *seats):
    playing = room.classroom.round
    for trader in (f"seat-{number}" for number in seats):
        game = playing.game_of(trader)
        robot = playing.activity.role_named(game.accounts[trader].role).robot
        playing.automate(trader, game.strategies[robot])
