"""The game's limits on what a desk may draw. They keep cycles quick, whatever a class sends."""

from decimal import Decimal
from typing import Final

from engines.messages import Refused
from engines.optimark import COLUMN_SHARES, Profile
from engines.optimark.checks import profile_faults
from engines.optimark.entry import Entry
from engines.optimark.limits import LOT
from engines.optimark.play import messages
from engines.optimark.play.settings import TICK, grid_prices
from engines.optimark.ticks import Ticks

MOST_REGIONS: Final = 70
"""One for each square of a phone's grid."""
MOST_PIECES: Final = 10
"""In one profile. A piece is an unbroken run of priority-1 sizes at one price."""
PIECES_PER_MARKET: Final = 1_000
"""Shared among the desks, since a cycle's cost can grow with the square of their total."""

_TICKS: Final = Ticks(TICK)


def drawing_fault(profile: Profile, midpoint: Decimal, shares: int, desks: int) -> Refused | None:
    """`shares` is the size of the desk's whole order, and the profile's cap is what is left."""
    blank = messages.BlankProfile(profile.id, profile.cap or shares)
    if not profile.regions:
        return blank
    if len(profile.regions) > MOST_REGIONS:
        return messages.TooManyRegions(profile.id, MOST_REGIONS)
    if fault := next(profile_faults(profile, _TICKS), None):
        return fault
    highest, *_between, lowest = grid_prices(midpoint)
    if any(not lowest <= region.price <= highest for region in profile.regions):
        return messages.PriceOffGrid(profile.id, lowest, highest)
    sizes = [profile.cap or shares, *(region.max for region in profile.regions)]
    sizes += (region.min for region in profile.regions if region.min != LOT)
    if any(size % COLUMN_SHARES or size > shares for size in sizes):
        return messages.SizeOffGrid(profile.id, COLUMN_SHARES, shares)
    entry = Entry(profile, 0, _TICKS)
    if not entry.can_trade:
        return blank
    most = max(min(PIECES_PER_MARKET // desks, MOST_PIECES), 1)
    if len(entry.runs) > most:
        return messages.TooManyPieces(profile.id, len(entry.runs), most)
    return None
