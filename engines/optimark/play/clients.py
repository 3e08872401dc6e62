"""Client orders that last one cycle, and whose worth depends on size. They are our own device."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from math import ceil, floor
from random import Random
from typing import Final, NamedTuple

from engines.messages import Side
from engines.optimark import COLUMN_SHARES
from engines.optimark.play.settings import OPENING_MIDPOINT, TICK, Order
from engines.simulation.messages import Facts

_SQUARES: Final = 10
"""Across a phone's grid. The urgent part ends on the edge of one."""
_URGENT_SQUARES: Final = (3, 4, 5, 5, 6)
_URGENT_TICKS: Final = (2, 3, 4, 4, 5)
_PATIENT_TICKS: Final = (-2, -2, -2, -1, 0)


class ClientOrder(NamedTuple):
    """The first `urgent` shares traded have one worth to the client, and the rest another."""

    side: Side
    shares: int
    urgent: int
    urgent_worth: Decimal
    patient_worth: Decimal

    @classmethod
    def of(cls, brief: Facts) -> "ClientOrder":
        """An order that lasts the whole round is all urgent, and worth the charge that it saves."""
        side, shares = Order.of(brief)
        if "order" not in brief:
            worth = OPENING_MIDPOINT + side.sign * Decimal(brief["charge"])
            return cls(side, shares, shares, worth, worth)
        worths = Decimal(brief["urgent_worth"]), Decimal(brief["patient_worth"])
        return cls(side, int(brief["order"]), int(brief["urgent"]), *worths)

    def facts(self, number: int, volume: int) -> Facts:
        """The brief for order `number`, from 1, of a desk that has already traded `volume`."""
        return {
            "side": self.side.value,
            "shares": str(volume + self.shares),
            "charge": "0.00",
            "number": str(number),
            "order": str(self.shares),
            "urgent": str(self.urgent),
            "urgent_worth": str(self.urgent_worth),
            "patient_worth": str(self.patient_worth),
        }

    def after(self, traded: int) -> "ClientOrder":
        return self._replace(shares=self.shares - traded, urgent=max(self.urgent - traded, 0))

    def gains(self, price: Decimal, quantity: int) -> tuple[Decimal, Decimal]:
        """What a trade earns on the urgent part, and on the patient part."""
        urgent, sign = min(quantity, self.urgent), self.side.sign
        return (
            sign * (self.urgent_worth - price) * urgent,
            sign * (self.patient_worth - price) * (quantity - urgent),
        )

    def limit_ticks(self, midpoint: Decimal) -> tuple[int, int]:
        """How far past the midpoint the urgent part can go without a loss, and the patient part."""
        urgent, patient = (
            floor(self.side.sign * (worth - midpoint) / TICK)
            for worth in (self.urgent_worth, self.patient_worth)
        )
        return urgent, patient


@dataclass
class Progress:
    """What has been done of one order."""

    order: ClientOrder
    traded: int = 0
    amount: Decimal = Decimal(0)
    gain: Decimal = Decimal(0)

    def book(self, price: Decimal, quantity: int) -> tuple[Decimal, Decimal]:
        """Returns the trade's `ClientOrder.gains`."""
        gains = self.order.after(self.traded).gains(price, quantity)
        self.traded += quantity
        self.amount += price * quantity
        self.gain += sum(gains)
        return gains


def deal(
    stream: Callable[..., Random],
    side: Side,
    thousands: int,
    midpoint: Decimal,
    desk: int,
    number: int,
) -> ClientOrder:
    """Order `number` of a side's desk, both counted from 0.

    Every five cycles, a side's desks get the same five orders, each starting at a different one.
    So neighbours cannot copy each other, and nobody is dealt a richer round.
    """
    batch, turn = divmod(number, count := len(_URGENT_SQUARES))
    chance = stream("clients", side.value, batch)
    squares, urgent_ticks, patient_ticks = (
        chance.sample(choices, count)[(desk + turn) % count]
        for choices in (_URGENT_SQUARES, _URGENT_TICKS, _PATIENT_TICKS)
    )
    urgent = min(squares * ceil(thousands / _SQUARES), thousands - 1)
    # A worth lies between two prices of the grid, so that every square is a gain or a loss.
    urgent_worth, patient_worth = (
        midpoint + side.sign * (ticks * TICK + TICK / 2) for ticks in (urgent_ticks, patient_ticks)
    )
    shares = thousands * COLUMN_SHARES
    return ClientOrder(side, shares, urgent * COLUMN_SHARES, urgent_worth, patient_worth)
