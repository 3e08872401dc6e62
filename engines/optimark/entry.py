"""An open profile: what was entered, and what is left of it."""

from functools import partial
from typing import Final, NamedTuple

from engines.optimark.commands import Profile, ProfileClass
from engines.optimark.surface import FULL, NOWHERE, STANDING, Surface
from engines.optimark.ticks import Ticks

_CLASS_RANKS: Final = {each: rank for rank, each in enumerate(ProfileClass)}


class Run(NamedTuple):
    """One profile's neighbouring priority-1 sizes at one price. Sorting runs ranks a queue."""

    reluctance: int
    """Minus the eagerness (see `Ticks`), so that the most aggressive price sorts first."""
    conditional: bool
    """Whether these sizes lack standing."""
    class_rank: int
    time: int
    minus_high: int
    """Minus the largest size, so that larger sizes sort first."""
    low: int
    entry: "Entry"

    @property
    def high(self) -> int:
        return -self.minus_high


class Entry:
    """A profile as a cycle works on it. Sizes are in lots; `time` is its rank in order of entry."""

    def __init__(self, profile: Profile, time: int, ticks: Ticks) -> None:
        self.profile = profile
        self.id = profile.id
        self.side = profile.side
        self.sign = profile.side.sign
        self.time = time
        self.class_rank = _CLASS_RANKS[profile.class_]
        self.is_quote = profile.class_ == ProfileClass.CQS
        self.traded = 0
        self._entered = Surface.of(
            profile.regions, profile.cap, partial(ticks.eagerness, profile.side)
        )
        self._set_surface(self._entered)

    @property
    def remaining(self) -> int:
        return self._entered.largest - self.traded

    @property
    def can_trade(self) -> bool:
        return self.surface.largest > 0

    def trade(self, lots: int) -> None:
        self.traded += lots
        self._set_surface(self._entered.after(self.traded))

    def _set_surface(self, surface: Surface) -> None:
        self.surface = surface
        full, standing = surface.reach[FULL].tolist(), surface.reach[STANDING].tolist()
        starts = surface.starts.tolist()
        self.standing_reach: int = standing[0]
        self.runs: list[Run] = []
        """Largest sizes first."""
        stop = starts[-1]
        for span in reversed(range(len(starts) - 1)):
            reach, low = full[span], starts[span]
            # Standing cannot change between neighbours that have the same reach.
            if span and reach == full[span - 1]:
                continue
            if reach != NOWHERE:
                conditional = standing[span] < reach
                self.runs.append(
                    Run(-reach, conditional, self.class_rank, self.time, 1 - stop, low, self)
                )
            stop = low
