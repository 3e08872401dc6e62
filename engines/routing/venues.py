"""The seven venues, and the tables that tell them apart."""

from enum import StrEnum
from typing import Final

from engines.arrowhead import PriceGrid, Ticks


class Venue(StrEnum):
    """All but the last stand in their order of precedence at equal prices."""

    JAX = "JAX"
    CBOE_SELECT = "Cboe Select"
    CBOE_ALPHA = "Cboe Alpha"
    TSE = "TSE"
    J_MARKET = "J-Market"
    X_MARKET = "X-Market"
    R_CROSS = "R-Cross"


class System(StrEnum):
    """Whatever can be down: a venue, under its own name, or one of the broker's systems."""

    JAX = Venue.JAX.value
    CBOE_SELECT = Venue.CBOE_SELECT.value
    CBOE_ALPHA = Venue.CBOE_ALPHA.value
    TSE = Venue.TSE.value
    J_MARKET = Venue.J_MARKET.value
    X_MARKET = Venue.X_MARKET.value
    R_CROSS = Venue.R_CROSS.value
    ROUTERS = "routers"
    R_CROSS_ROUTER = "R-Cross router"
    PRICE_FEED = "price feed"


PRECEDENCE: Final = {venue: place for place, venue in enumerate(Venue)}
AWAY_VENUES: Final[tuple[Venue, ...]] = tuple(venue for venue in Venue if venue is not Venue.TSE)
PTS_VENUES: Final[tuple[Venue, ...]] = tuple(
    venue for venue in AWAY_VENUES if venue is not Venue.R_CROSS
)
DIRECT_VENUES: Final = (Venue.CBOE_ALPHA, Venue.TSE, Venue.J_MARKET)
EMPTIED_BY_HALT: Final = (Venue.JAX, Venue.J_MARKET, Venue.X_MARKET, Venue.R_CROSS)
NIGHT_VENUE: Final = Venue.J_MARKET

PTS_GRIDS: Final = {
    Ticks.STANDARD: PriceGrid(
        [
            (3_000, "0.1"),
            (5_000, "0.5"),
            (30_000, 1),
            (50_000, 5),
            (300_000, 10),
            (500_000, 50),
            (None, 100),
        ]
    ),
    Ticks.SMALL: PriceGrid(
        [(10_000, "0.1"), (30_000, "0.5"), (100_000, 1), (300_000, 5), (1_000_000, 10), (None, 100)]
    ),
}
