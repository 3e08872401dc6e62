from engines import register_game
from posted_price.game import PriceWar

# On a site, the manifest does this. It registers the game's engine too.
register_game(PriceWar)
