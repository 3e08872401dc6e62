"""What marking an answer gives, for a lesson's task and a generated problem alike."""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext

Answer = Mapping[str, str]
"""A form's fields, as they were typed. A field that is sent many times has one value a line."""


class Marked(NamedTuple):
    is_right: bool
    given: str
    """The answer in plain words, for a gradebook."""
    feedback: str = ""
    """What to tell the learner about a wrong answer."""


def too_high_or_low(given: Decimal | int, expected: Decimal) -> str:
    """The feedback on a wrong number that matches no foreseen mistake."""
    return gettext("That is too high.") if given > expected else gettext("That is too low.")
