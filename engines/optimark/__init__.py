"""OptiMark (Pacific Exchange, 1999): hidden, graded orders, matched in periodic cycles.

Events are in `engines.optimark.events`, and refusals in `engines.optimark.refusals`.
"""

from engines.optimark import events, limits, refusals
from engines.optimark.commands import (
    CQS,
    Cycle,
    EndDay,
    Profile,
    ProfileClass,
    Quote,
    Region,
    Setup,
    StartDay,
)
from engines.optimark.engine import OptiMark
from engines.optimark.grid import COLUMN_SHARES, grid_from_regions, regions_from_grid
from engines.optimark.view import OpenProfile, View

__all__ = [
    "COLUMN_SHARES",
    "CQS",
    "Cycle",
    "EndDay",
    "OpenProfile",
    "OptiMark",
    "Profile",
    "ProfileClass",
    "Quote",
    "Region",
    "Setup",
    "StartDay",
    "View",
    "events",
    "grid_from_regions",
    "limits",
    "refusals",
    "regions_from_grid",
]
