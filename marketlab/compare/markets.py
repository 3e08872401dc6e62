"""The markets that take part in the lab, from their manifests."""

from engines.comparison.adapter import LabAdapter
from engines.comparison.study import Arm
from engines.comparison.world import Conditions
from marketlab.kit.manifest import Lab
from marketlab.kit.registry import all_markets


class NotInLab(LookupError):
    """The market is not installed, or has no lab."""


def labs() -> dict[str, Lab]:
    """By the name of the market."""
    return {market.name: market.lab for market in all_markets() if market.lab}


def one_arm_each(conditions: Conditions) -> tuple[Arm, ...]:
    return tuple(Arm(lab.adapter, conditions) for lab in labs().values())


def adapter_of(market: str, variant: str = "") -> type[LabAdapter]:
    """Raises `NotInLab`."""
    if (lab := labs().get(market)) is None:
        raise NotInLab(market)
    return (lab.variants[variant] if variant else lab).adapter


def title_of(arm: Arm) -> str:
    lab = labs()[arm.market]
    return next(
        str(each.title) for each in (lab, *lab.variants.values()) if each.adapter is arm.adapter
    )
