"""Every command that a room's sockets take, and values that its markets are likely to accept."""

from engines.messages import by_tag
from engines.simulation.messages import Announce, Extend, MoveValue
from engines.simulation.registry import game_for
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.live.state.instructions import INSTRUCTIONS
from marketlab.rooms.live.state.tokens import TOKEN_COMMANDS


def vocabulary(activity):
    """A seat's commands and a console's, by name."""
    game = game_for(shipped_activities()[activity].market)
    trading = [kind for kinds in game.roles.values() for kind in kinds]
    steering = (*game.levers, MoveValue, Announce, Extend, *INSTRUCTIONS)
    return by_tag((*trading, *TOKEN_COMMANDS)), by_tag(steering)


def hints(activity):
    chosen = shipped_activities()[activity]
    game = game_for(chosen.market)(chosen.settings_for(0), "hints", 60_000)
    prices = [str(round(game.value) + step) for step in (-1, 0, 1)]
    likely = {"role": [role.name for role in chosen.roles], "plan": range(len(chosen.rounds))}
    likely |= {"quantity": [1, 100, 1000], "min": [1000], "max": [1000, 5000], "id": []}
    return likely | dict.fromkeys(("price", "limit", "bid", "ask", "offer"), prices)
