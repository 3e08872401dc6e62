"""Each trader's and each firm's running totals."""

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from engines.messages import Side
from engines.primex import rules
from engines.primex.commands import Setup, Trader
from engines.primex.events import Confirmation, SmallOrderTest, Statement
from engines.primex.rules import CENT, dollars

_MONTHS_PER_QUARTER = 3
_ORDINARY = Trader()


@dataclass(slots=True)
class LimitUsage:
    """A credit or clearing limit, and what counts against it."""

    limit: Decimal | None
    traded_today: int = 0
    open_shares: int = 0


@dataclass(slots=True)
class Account:
    profile: Trader
    credit: LimitUsage
    clearing: LimitUsage  # shared with the rest of the firm
    watching: bool
    position: int = 0
    cash: int = 0
    fees: int = 0
    fee_share: int = 0  # for the days that have ended
    fees_today: int = 0
    fees_on_orders_today: int = 0
    small_orders: int = 0
    small_orders_sent: int = 0
    trades_today: list[Confirmation] = field(default_factory=list)
    statement: Statement | None = None

    def hold(self, shares: int) -> None:
        """Count shares as open or, if negative, as no longer open."""
        self.credit.open_shares += shares
        self.clearing.open_shares += shares

    def count_order(self, quantity: int, *, sent: bool) -> None:
        if quantity <= rules.LARGEST_SMALL_ORDER:
            self.small_orders += 1
            self.small_orders_sent += sent

    def small_order_test(self) -> SmallOrderTest:
        percents = rules.PERCENT_REQUIRED_BY_QUARTER
        quarter = min(self.profile.months_as_pamm // _MONTHS_PER_QUARTER, len(percents) - 1)
        return SmallOrderTest(self.small_orders_sent, self.small_orders, percents[quarter])


class Ledger:
    def __init__(self, setup: Setup) -> None:
        share = setup.pamm_fee_share
        self._pamm_share = rules.DEFAULT_PAMM_FEE_SHARE if share is None else Fraction(share)
        self.firms = {name: LimitUsage(firm.clearing_limit) for name, firm in setup.firms.items()}
        self.accounts = {name: self._new_account(each) for name, each in setup.traders.items()}
        self._traded_today: dict[str, Account] = {}

    def account(self, trader: str) -> Account:
        """The trader's account, opened if this is their first business."""
        if trader not in self.accounts:
            self.accounts[trader] = self._new_account(_ORDINARY)
        return self.accounts[trader]

    def peek(self, trader: str) -> Account:
        """The trader's account for reading. Unlike `account`, this never opens one."""
        return self.accounts.get(trader) or self._new_account(_ORDINARY)

    def post(self, trader: str, trade: Confirmation, fee: int) -> None:
        account = self._traded_today[trader] = self.accounts[trader]
        value = rules.units(trade.price) * trade.quantity
        account.position += trade.side.sign * trade.quantity
        account.cash += (value if trade.side is Side.SELL else -value) - fee
        account.fees += fee
        account.fees_today += fee
        account.credit.traded_today += value
        account.clearing.traded_today += value
        account.trades_today.append(trade)

    def fee_share_today(self, account: Account) -> int:
        """Rounded down to the cent, once a day."""
        if not account.profile.pamm:
            return 0
        return account.fees_on_orders_today * self._pamm_share // CENT * CENT

    def close_day(self, day: int) -> list[Statement]:
        statements = []
        for trader, account in self._traded_today.items():
            share = self.fee_share_today(account)
            account.statement = Statement(
                trader,
                day,
                tuple(account.trades_today),
                dollars(account.fees_today),
                dollars(share),
            )
            statements.append(account.statement)
            account.fee_share += share
            account.trades_today = []
            account.fees_today = account.fees_on_orders_today = 0
            account.credit.traded_today = account.clearing.traded_today = 0
        self._traded_today = {}
        return statements

    def _new_account(self, profile: Trader) -> Account:
        clearing = LimitUsage(None)
        if profile.firm is not None:
            clearing = self.firms.setdefault(profile.firm, clearing)
        return Account(profile, LimitUsage(profile.credit_limit), clearing, profile.watching)
