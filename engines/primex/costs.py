"""What it costs a firm to be connected, whether or not it trades."""

from decimal import Decimal
from typing import Final

from msgspec.structs import asdict

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Record

BOX_PER_MONTH: Final = 1564
LICENCE_PER_MONTH: Final = 500
BOX_INSTALLATION: Final = 1000
SERVER_INSTALLATION: Final = 500
WORKSTATION_PER_MONTH: Final = ((26, 50), (11, 100), (1, 200))
"""Price tiers, the last first: the number of a tier's first workstation, and the price of each."""


class Equipment(Record, frozen=True):
    boxes: int = 0
    workstations: int = 0
    servers: int = 0
    licences: int = 0


class FixedCosts(Record, frozen=True):
    monthly: Decimal
    installation: Decimal


def fixed_costs(equipment: Equipment) -> FixedCosts:
    """In dollars. Raises `InputError` for a count below zero."""
    for item, count in asdict(equipment).items():
        if count < 0:
            raise InputError(_("this may not be less than zero"), item)
    monthly = equipment.boxes * BOX_PER_MONTH + equipment.licences * LICENCE_PER_MONTH
    unpriced = equipment.workstations
    for first, price in WORKSTATION_PER_MONTH:
        in_tier = max(unpriced - first + 1, 0)
        monthly += in_tier * price
        unpriced -= in_tier
    installation = equipment.boxes * BOX_INSTALLATION + equipment.servers * SERVER_INSTALLATION
    return FixedCosts(Decimal(monthly), Decimal(installation))
