"""Means over independent runs, with Student's 95% intervals."""

from collections.abc import Sequence
from functools import cache
from math import cos, pi, sin, sqrt, tan
from statistics import fmean, stdev
from typing import Final, NamedTuple

CONFIDENCE: Final = 0.95


class Estimate(NamedTuple):
    """One run gives no interval."""

    mean: float
    low: float | None
    high: float | None

    @property
    def sign(self) -> int:
        """1 or -1 if the whole interval lies on that side of zero, and otherwise 0."""
        if self.low is None or self.high is None:
            return 0
        return (self.low > 0) - (self.high < 0)


def estimate(sample: Sequence[float]) -> Estimate:
    mean = fmean(sample)
    if len(sample) < 2:
        return Estimate(mean, None, None)
    margin = critical_t(len(sample) - 1) * stdev(sample) / sqrt(len(sample))
    return Estimate(mean, mean - margin, mean + margin)


@cache
def critical_t(degrees: int) -> float:
    """Found by bisection, since SciPy would be a large dependency for one number."""
    low, high = 0.0, pi / 2
    for _ in range(50):
        angle = (low + high) / 2
        low, high = (angle, high) if _mass_within(angle, degrees) < CONFIDENCE else (low, angle)
    return sqrt(degrees) * tan(low)


def _mass_within(angle: float, degrees: int) -> float:
    """P(|T| < sqrt(degrees) tan(angle)), a finite series for whole degrees of freedom."""
    odd = degrees % 2
    total, term = 0.0, cos(angle) ** odd
    for power in range(odd, degrees - 1, 2):
        total += term
        term *= cos(angle) ** 2 * (power + 1) / (power + 2)
    return (angle + sin(angle) * total) * 2 / pi if odd else sin(angle) * total
