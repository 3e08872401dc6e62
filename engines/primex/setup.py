"""The market before its first command."""

from decimal import Decimal
from typing import Annotated, ClassVar

import msgspec

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Name, Record
from engines.primex import rules
from engines.primex.costs import Equipment, fixed_costs


class Trader(Record, frozen=True):
    """The defaults describe every trader whom the set-up does not name."""

    pamm: bool = False
    firm: Name | None = None
    credit_limit: Decimal | None = None
    watching: bool = True
    months_as_pamm: int = 6  # completed ones; from six on, the full 80% is required


class Firm(Record, frozen=True):
    shorthand: ClassVar[str] = "clearing_limit"  # what a bare number means in a file

    clearing_limit: Decimal | None = None
    equipment: Equipment | None = None


class Setup(Record, frozen=True):
    bid: Decimal
    bid_size: int
    ask: Decimal
    ask_size: int
    traders: Annotated[dict[Name, Trader], msgspec.Meta(max_length=rules.MAX_NAMES)] = {}
    firms: Annotated[dict[Name, Firm], msgspec.Meta(max_length=rules.MAX_NAMES)] = {}
    pamm_fee_share: Decimal | None = None  # None is one third, which no decimal can write


def check_setup(setup: Setup) -> None:
    """Raises `InputError` if a market cannot start from `setup`."""
    _check_quote(setup)
    if not rules.is_share(setup.pamm_fee_share):
        raise InputError(_("a share must be from 0 to 1"), "pamm_fee_share")
    for name, trader in setup.traders.items():
        _check_limit(trader.credit_limit, f"traders.{name}.credit_limit")
        if trader.months_as_pamm < 0:
            raise InputError(_("this may not be less than zero"), f"traders.{name}.months_as_pamm")
    for name, firm in setup.firms.items():
        _check_limit(firm.clearing_limit, f"firms.{name}.clearing_limit")
        try:
            fixed_costs(firm.equipment or Equipment())
        except InputError as error:
            error.place = f"firms.{name}.equipment.{error.place}"
            raise


def _check_quote(setup: Setup) -> None:
    for place, price, size in (
        ("bid", setup.bid, setup.bid_size),
        ("ask", setup.ask, setup.ask_size),
    ):
        if not rules.is_price(price):
            raise InputError(
                _("a price must be in whole cents, from %(lowest)s to %(highest)s"),
                place,
                lowest=rules.LOWEST_PRICE,
                highest=f"{rules.HIGHEST_PRICE:,}",
            )
        if size < 1:
            raise InputError(_("a quote's size must be at least 1"), f"{place}_size")
    if setup.bid > setup.ask:
        raise InputError(_("the bid may not be above the ask"), "bid")


def _check_limit(limit: Decimal | None, place: str) -> None:
    if not rules.is_limit(limit):
        raise InputError(
            _("a limit must be from 0 to %(highest)s"), place, highest=f"{rules.HIGHEST_LIMIT:,}"
        )
