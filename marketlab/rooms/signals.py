from typing import NamedTuple

from django.db.models import QuerySet
from django.dispatch import Signal

from marketlab.rooms.models import Seat

assigned_round_finished = Signal()
"""Sent with `room` and `played`, inside the transaction that stores the round's scores."""

joining = Signal()
"""Sent with `visitor`. A receiver that knows who they are returns an `Acquaintance`."""


class Acquaintance(NamedTuple):
    nickname: str
    """The one to offer them."""
    seats: QuerySet[Seat]
    """Those that they have sat in, from any browser."""
