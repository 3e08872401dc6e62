"""What a student who plays alone is told about the robots."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Final

from django.utils.translation import gettext as _
from django.utils.translation import pgettext, pgettext_lazy

from engines.simulation.activity import Level
from engines.simulation.round import is_robot
from marketlab.kit.narrator import paragraph
from marketlab.kit.robots import robot_name
from marketlab.kit.types import Text

LEVELS: Final[Mapping[str, Text]] = {
    Level.EASY.value: pgettext_lazy("robots' level", "Easy"),
    Level.NORMAL.value: pgettext_lazy("robots' level", "Normal"),
    Level.HARD.value: pgettext_lazy("robots' level", "Hard"),
}
MAX_NAMED: Final = 4


def next_level(level: str) -> str:
    """Empty after the hardest, and for a game without levels."""
    return dict(pairwise(LEVELS)).get(level, "")


def robot_list(robots: Iterable[str]) -> str:
    names = [robot_name(trader) for trader in robots]
    listed = pgettext("between names in a list", ", ").join(names[:MAX_NAMED])
    if len(names) <= MAX_NAMED:
        return listed
    return _("%(names)s and %(count)s more") % {"names": listed, "count": len(names) - MAX_NAMED}


def whom_you_beat(own_rank: int, ranks: Mapping[str, int]) -> str:
    """`ranks` are those of the student's role, best first. Empty if it has no robots."""
    robots = {trader: rank for trader, rank in ranks.items() if is_robot(trader)}
    ahead = [trader for trader, rank in robots.items() if rank < own_rank]
    tied = [trader for trader, rank in robots.items() if rank == own_rank]
    behind = [trader for trader, rank in robots.items() if rank > own_rank]
    sentences = (
        (behind, _("You beat %(robots)s.")),
        (tied, _("You tied with %(robots)s.")),
        (ahead, _("You lost to %(robots)s.")),
    )
    return paragraph(text % {"robots": robot_list(some)} for some, text in sentences if some)
