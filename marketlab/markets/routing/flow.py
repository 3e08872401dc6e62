"""The ribbons along which an order splits, each as wide as its share.

The drawing is 100 high and 100 wide for each venue, and is stretched over the venues' columns.
"""

from collections.abc import Mapping
from typing import Final, NamedTuple

from engines.routing import Venue

_COLUMN: Final = 100
_WHOLE_ORDER: Final = 88
_THINNEST: Final = 5
_MIDDLE: Final = _COLUMN * len(Venue) // 2
_CENTRES: Final = {venue: _COLUMN * place + _COLUMN // 2 for place, venue in enumerate(Venue)}


class Ribbon(NamedTuple):
    venue: Venue
    path: str


def ribbons(sent: Mapping[Venue, int]) -> list[Ribbon]:
    whole = sum(sent.values())
    widths = {
        venue: max(round(_WHOLE_ORDER * sent[venue] / whole), _THINNEST)
        for venue in Venue
        if sent.get(venue)
    }
    top = _MIDDLE - sum(widths.values()) // 2
    drawn = []
    for venue, width in widths.items():
        foot = _CENTRES[venue] - width // 2
        # Where a ribbon runs sideways, the gap between its edges' bends gives it its thickness.
        gap = (4 + width // 6) * ((foot < top) - (foot > top))
        left, right = 50 - gap, 50 + gap
        path = (
            f"M{top} 0C{top} {left} {foot} {left} {foot} 100h{width}"
            f"C{foot + width} {right} {top + width} {right} {top + width} 0z"
        )
        drawn.append(Ribbon(venue, path))
        top += width
    return drawn


def tracks() -> list[str]:
    """A path to every venue, drawn faintly under the ribbons."""
    return [f"M{_MIDDLE} 0C{_MIDDLE} 50 {x} 50 {x} 100" for x in _CENTRES.values()]


def detour(venue: Venue) -> str:
    """The path from a venue to the TSE, for the shares that missed there."""
    start, end = _CENTRES[venue], _CENTRES[Venue.TSE]
    return f"M{start} 100C{start} 55 {end} 55 {end} 100"
