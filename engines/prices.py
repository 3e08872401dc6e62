"""Exact conversion between the decimals of commands and events and the integers inside engines."""

from decimal import Decimal

MS_PER_SECOND = 1000


def to_units(amount: Decimal | int, units_per_one: int) -> int | None:
    """`amount` in whole units (cents, at 100 to one), or None if it falls between two."""
    numerator, denominator = amount.as_integer_ratio()
    units, remainder = divmod(numerator * units_per_one, denominator)
    return None if remainder else units


def from_units(units: int, units_per_one: int) -> Decimal:
    return Decimal(units) / units_per_one


def plain(amount: Decimal | int) -> str:
    """A decimal as results write it: no exponent and no trailing zeros."""
    digits = format(Decimal(amount), "f")
    return digits.rstrip("0").rstrip(".") if "." in digits else digits


def to_seconds(time_ms: int) -> int | float:
    """A time as results write it: a JSON number, whole where it can be."""
    whole, rest = divmod(time_ms, MS_PER_SECOND)
    return time_ms / MS_PER_SECOND if rest else whole
