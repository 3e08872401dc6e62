"""What lessons need to know of a market. A manifest's `lessons` is one of these."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from marketlab.kit.money import Currency
from marketlab.kit.types import Text

if TYPE_CHECKING:  # a task reads a run's facts, which import this module
    from marketlab.kit.exercises.tasks import Task


class Chapter(NamedTuple):
    name: str
    """As a lesson file gives it after `chapter =`."""
    title: Text
    summary: Text


@dataclass(frozen=True, kw_only=True)
class LessonParts:
    currency: Currency
    """For `{… | money}` in a lesson's text."""
    chapters: tuple[Chapter, ...] = ()
    price_labels: str = "[data-price]"
    """A CSS selector for the picture's prices, which a learner may click as an answer."""
    price_prefix: str = ""
    """For prose, where the market's own words leave the currency out."""
    facts: Mapping[str, Callable[..., object]] = field(default_factory=dict)
    """Functions for queries. Each takes the `Facts` of a run, then the query's arguments."""
    tasks: "tuple[type[Task], ...]" = ()
    """The kinds of task that only this market has."""


BARE = LessonParts(currency=Currency("%(amount)s"))
"""For a market that brings no lessons. Instructors may still write their own about it."""
