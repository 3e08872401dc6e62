"""The Tokyo Stock Exchange's practice problems."""

from django.utils.translation import gettext_lazy as _

from marketlab.kit.exercises.problem import ProblemKind
from marketlab.markets.arrowhead.practice import guards, opening

# The full picture would give answers away: it draws the indicative price, bands and limits.
_LADDER = "markets/arrowhead/ladder_alone.html"

KINDS = (
    ProblemKind(
        name="opening-price",
        title=_("Tokyo: the opening price"),
        levels=(_("Limit orders"), _("Market orders too"), _("Several prices qualify")),
        hint=_("At each price, total the shares that would buy and the shares that would sell."),
        draw=opening.price,
        picture=_LADDER,
    ),
    ProblemKind(
        name="allocation",
        title=_("Tokyo: simultaneous orders"),
        levels=(_("One unit in turn"), _("Firms with several orders"), _("The rules of 2009")),
        hint=_(
            "Rank the firms by total size. Then deal in rounds, and keep count of what is left."
        ),
        draw=opening.allocation,
        picture=_LADDER,
    ),
    ProblemKind(
        name="sweep",
        title=_("Tokyo: where a sweep stops"),
        levels=(_("Walking the book"), _("Special quotes"), _("Sequential trade quotes")),
        hint=_("Take the best price first. Before each trade, check that its price is allowed."),
        draw=guards.sweep,
        picture=_LADDER,
    ),
    ProblemKind(
        name="limits",
        title=_("Tokyo: ticks and daily limits"),
        levels=(_("The daily limit"), _("A limit between ticks"), _("Two days running")),
        hint=_("The width goes by the base price. The tick goes by the price that you arrive at."),
        draw=guards.limits,
        picture=_LADDER,
    ),
)
