"""The games that activity files may name, by the name of their market."""

from collections.abc import Mapping

from engines.registry import register_engine
from engines.simulation.game import AnyGame

_games: dict[str, type[AnyGame]] = {}


def register_game(game: type[AnyGame]) -> None:
    """Let activities name this game's market. Raises `ValueError` if it has another game."""
    register_engine(game.engine)
    if _games.setdefault(game.engine.name, game) is not game:
        raise ValueError(f"the market {game.engine.name!r} already has another game")


def unregister_game(game: type[AnyGame]) -> None:
    if _games.get(game.engine.name) is game:
        del _games[game.engine.name]


def games_by_market() -> Mapping[str, type[AnyGame]]:
    return _games


def game_for(market: str) -> type[AnyGame]:
    return _games[market]
