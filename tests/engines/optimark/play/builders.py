"""Rounds of the block desk for tests to play."""

from decimal import Decimal
from pathlib import Path

from msgspec.structs import replace

from engines.messages import Side
from engines.optimark import Profile, Region
from engines.simulation.activity import read_activity
from engines.simulation.round import Round

_FIXTURES = Path(__file__).parents[4] / "fixtures"
ACTIVITY = read_activity((_FIXTURES / "stored/activities/release-1/block-desk.json").read_bytes())
"""Release 1's, in which one order lasts the round."""
WITH_CLIENTS = read_activity((_FIXTURES / "activities/block-desk.json").read_bytes())
ONE_CYCLE, FOUR_CYCLES, DEADLINE = 1, 2, 3
WITHOUT_ROBOTS = replace(
    ACTIVITY, group_size=0, roles=tuple(replace(role, at_least=0) for role in ACTIVITY.roles)
)


def dealt(**roles):
    playing = Round(WITHOUT_ROBOTS, FOUR_CYCLES, seed=1)
    playing.deal(roles or {"b": "buyer", "s": "seller"})
    return playing


def with_clients(seed=1, roles=None, **settings):
    """Five cycles of 20 seconds, without robots."""
    activity = replace(
        WITH_CLIENTS,
        settings=replace(WITH_CLIENTS.settings, **settings),
        roles=tuple(replace(role, at_least=0) for role in WITH_CLIENTS.roles),
    )
    playing = Round(activity, len(activity.rounds) - 1, seed)
    playing.deal(roles or {"b": "buyer", "s": "seller"})
    return playing


def region(price, most=10_000, least=100, priority="1"):
    return Region(Decimal(price), most, least, Decimal(priority))


def send(playing, trader, *regions, **options):
    side = Side(playing.game_of(trader).accounts[trader].brief["side"])
    return playing.act(trader, Profile("", side, regions, **options))
