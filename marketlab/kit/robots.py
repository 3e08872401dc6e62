"""Names for robots, so that a student can tell rivals apart and never takes one for a person."""

from typing import Final

from django.utils.translation import gettext, pgettext_lazy

from engines.simulation.round import ROBOT_PREFIX

_ANIMALS: Final = (
    pgettext_lazy("robot", "Otter"),
    pgettext_lazy("robot", "Heron"),
    pgettext_lazy("robot", "Fox"),
    pgettext_lazy("robot", "Badger"),
    pgettext_lazy("robot", "Falcon"),
    pgettext_lazy("robot", "Panda"),
    pgettext_lazy("robot", "Lynx"),
    pgettext_lazy("robot", "Raven"),
    pgettext_lazy("robot", "Tiger"),
    pgettext_lazy("robot", "Dolphin"),
    pgettext_lazy("robot", "Owl"),
    pgettext_lazy("robot", "Koala"),
)


def robot_name(trader: str) -> str:
    """For a trader that `is_robot`: Robot Otter, and once the animals run out, Robot Otter 2."""
    lap, place = divmod(int(trader.removeprefix(ROBOT_PREFIX)) - 1, len(_ANIMALS))
    name = gettext("Robot %(animal)s") % {"animal": _ANIMALS[place]}
    return f"{name} {lap + 1}" if lap else name
