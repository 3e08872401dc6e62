"""Primex's practice problems."""

from django.utils.translation import gettext_lazy

from marketlab.kit.exercises.problem import ProblemKind
from marketlab.markets.primex.practice.fills import auction_fill
from marketlab.markets.primex.practice.sums import auction_fees, auction_improvement

_LEVELS = (
    gettext_lazy("Hidden offers"),
    gettext_lazy("Caps and responses"),
    gettext_lazy("The half match"),
)
KINDS = (
    ProblemKind(
        name="auction-fill",
        title=gettext_lazy("Primex: who fills the order"),
        levels=_LEVELS,
        hint=gettext_lazy("Put the offers in turn, and keep count of the shares still to fill."),
        draw=auction_fill,
    ),
    ProblemKind(
        name="auction-improvement",
        title=gettext_lazy("Primex: price improvement"),
        levels=_LEVELS,
        hint=gettext_lazy("List the trades. Multiply each one's shares by its cents, and add."),
        draw=auction_improvement,
    ),
    ProblemKind(
        name="auction-fees",
        title=gettext_lazy("Primex: trading fees"),
        levels=_LEVELS,
        hint=gettext_lazy("List the trades. Work out each fee by itself before you add them."),
        draw=auction_fees,
    ),
)
