"""Routing's practice problems."""

from django.utils.translation import gettext_lazy as _

from marketlab.kit.exercises.problem import ProblemKind
from marketlab.markets.routing.practice import routers

_LEVELS = (
    _("Best price first"),
    _("Ties and worse prices"),
    _("The router's exceptions"),
)
KINDS = (
    ProblemKind(
        name="routed-split",
        title=_("Routing: split an order"),
        levels=_LEVELS,
        hint=_("Sort the venues by price, and keep count of the shares still to place."),
        draw=routers.split,
    ),
    ProblemKind(
        name="routed-improvement",
        title=_("Routing: price improvement"),
        levels=_LEVELS,
        hint=_("Split the order first. Then multiply each part by its gain a share."),
        draw=routers.improvement,
    ),
)
