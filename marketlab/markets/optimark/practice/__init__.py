"""OptiMark's practice problems."""

from django.utils.translation import gettext_lazy

from marketlab.kit.exercises.problem import ProblemKind
from marketlab.markets.optimark.practice.aggregation import attractor, cycle_fill, cycle_price
from marketlab.markets.optimark.practice.negotiation import negotiated_trade

_GATHERING_LEVELS = (
    gettext_lazy("One large order against three"),
    gettext_lazy("Some want all or nothing"),
    gettext_lazy("The first attractor fails"),
)
KINDS = (
    ProblemKind(
        name="attractor",
        title=gettext_lazy("OptiMark: find the attractor"),
        levels=(
            gettext_lazy("Price, then time"),
            gettext_lazy("Ties on price"),
            gettext_lazy("The first attractor fails"),
        ),
        hint=gettext_lazy("Write out the two queues. Then compare only their heads, by entry."),
        draw=attractor,
    ),
    ProblemKind(
        name="cycle-price",
        title=gettext_lazy("OptiMark: a cycle's price"),
        levels=_GATHERING_LEVELS,
        hint=gettext_lazy("Find the attractor. At each price, add up who would trade with it."),
        draw=cycle_price,
    ),
    ProblemKind(
        name="cycle-fill",
        title=gettext_lazy("OptiMark: a trader's fill"),
        levels=_GATHERING_LEVELS,
        hint=gettext_lazy("Go down the queue, and keep count of what the attractor still needs."),
        draw=cycle_fill,
    ),
    ProblemKind(
        name="negotiation",
        title=gettext_lazy("OptiMark: the negotiated trade"),
        levels=(
            gettext_lazy("One size"),
            gettext_lazy("Prices and sizes"),
            gettext_lazy("A tie to break"),
        ),
        hint=gettext_lazy("Multiply the two priorities in every cell. Do not add them."),
        draw=negotiated_trade,
    ),
)
