"""A fault in one of a market's figures must not leave a class with no debrief at all."""

import logging
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

log = logging.getLogger(__name__)


def from_market(make: Callable[[], T], fallback: T) -> T:
    """The result of a market's own code. If that fails, the fault is logged."""
    try:
        return make()
    except MemoryError:  # the worker reports it, and nothing partial is stored
        raise
    except Exception:
        log.exception("A part of a debrief could not be made")
        return fallback
