from engines.simulation.game import AnyGame
from engines.simulation.registry import games_by_market
from marketlab.client.errors import CannotTrade
from marketlab.kit.registry import registry


def game_of(market: str) -> type[AnyGame]:
    if market not in games_by_market():
        registry()  # loads the plug-ins, which register their games
    if market not in games_by_market():
        raise CannotTrade(f"This room trades in {market}. Install that market's plug-in here too.")
    return games_by_market()[market]
