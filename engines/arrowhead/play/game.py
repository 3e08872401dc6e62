"""One stock for one session: private values, a client's order that arrives with news, or both."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from math import ceil
from typing import Any, Final

from msgspec.structs import replace

from engines.arrowhead import Amend, Arrowhead, Close, Halt, Open, Order, Resume, Setup, Start
from engines.arrowhead.play import terms
from engines.arrowhead.play.robots import STRATEGIES
from engines.arrowhead.play.schedules import Schedules, gain_at
from engines.arrowhead.play.terms import BASE_PRICE, BROKERS, OWNERS, SIDES, Settings, worths_in
from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Cancel, Command, Event, Refused
from engines.prices import MS_PER_SECOND
from engines.simulation import messages as m
from engines.simulation.game import Game
from engines.simulation.views import SeatView

SEN: Final = Decimal("0.01")
MAX_FEE: Final = 5
SHARES_A_LOT: Final = 10
"""Background robots' orders grow by a share for so many that the others have to trade."""
BACKGROUND_LOTS: Final = 200

GOOD_NEWS: Final = _("The company wins a huge order.")
BAD_NEWS: Final = _("The company recalls its main product.")


class TokyoGame(Game[Settings, Arrowhead]):
    engine = Arrowhead
    settings_type = Settings
    seat_type = terms.Seat
    roles = dict.fromkeys((*SIDES, *terms.BACKGROUND), (Order, Amend, Cancel))
    levers = (Order, Halt, Resume, terms.PullInjected)
    strategies = STRATEGIES
    amendments = (Cancel, Amend)
    own_commands = (terms.PullInjected,)
    own_events = (
        terms.InjectedPulled,
        terms.WrongSideForRole,
        terms.BeyondAllowance,
        terms.BeforeClientOrder,
    )

    def __init__(self, settings: Settings, seed: str, length_ms: int) -> None:
        _check(settings, length_ms)
        start = Start.PREOPEN if settings.preopen_seconds else Start.CONTINUOUS
        market = Arrowhead(Setup(settings.rules, BASE_PRICE, unit=1, phase=start))
        super().__init__(settings, seed, length_ms, market, BASE_PRICE)
        move = settings.overnight_move
        self.value = self.first_value = BASE_PRICE + self.stream("night").randint(-move, move)
        self._announced = Decimal(0)
        self._has_opened = start is Start.CONTINUOUS
        self._headcount: Counter[str] = Counter()
        self._order_ids: defaultdict[str, list[str]] = defaultdict(list)
        self._pulled: Sequence[str] = ()

    def script(self) -> Iterator[Command]:
        settings, second = self.settings, self.now_ms // MS_PER_SECOND
        if not self._has_opened and second >= settings.preopen_seconds:
            yield Open()
        if second == settings.news_second and (change := settings.news_change):
            yield m.Announce(GOOD_NEWS if change > 0 else BAD_NEWS, Decimal(change))
        yield from (Cancel(each) for each in self._pulled if self.market.remaining(each))

    def closing(self) -> Iterator[Command]:
        if not self._has_opened:
            yield Open()
        yield Close()

    def open_ids(self, trader: str) -> Sequence[str]:
        ids = self._order_ids[trader] = list(filter(self.market.remaining, self._order_ids[trader]))
        return tuple(ids)

    def seat_view(self, trader: str) -> SeatView[Settings, Any]:
        """Its brief is up to date with the news and with the size of the class."""
        # The size of the news is the round's secret, and a program would read it here.
        view = replace(super().seat_view(trader), settings=replace(self.settings, news_change=0))
        if view.role in SIDES:
            return replace(view, brief={"worths": " ".join(map(str, self.worths(trader)))})
        to_trade = self.settings.shares * sum(self._headcount[role] for role in SIDES)
        brief = {"lot": str(max(ceil(to_trade / SHARES_A_LOT), 1))}
        if view.role == terms.INVESTOR:
            brief["worth"] = str(self.value)
        return replace(view, brief=brief)

    def worths(self, trader: str) -> list[Decimal]:
        """As the trader knows them: a secret move of the value counts only at the end."""
        shift = self.value - self.first_value if self.is_finished else self._announced
        return [worth + shift for worth in worths_in(self.accounts[trader].brief)]

    def schedules(self) -> Schedules:
        return Schedules.of(
            (OWNERS[account.role], self.worths(trader))
            for trader, account in self.accounts.items()
            if account.role in OWNERS
        )

    def _brief(self, trader: str, role: str) -> m.Facts:
        self._headcount[role] += 1
        if role not in SIDES:
            return {}
        count, spread = self.settings.shares, self.settings.value_spread
        worths = [BASE_PRICE] * count
        if role in OWNERS:
            # A draw from each slice of the range, so that everyone has a share worth trading.
            chance, sign = self.stream("worths", trader), OWNERS[role].sign
            worths = [
                self.first_value + sign * round(spread * (1 - 2 * (part + chance.random()) / count))
                for part in range(count)
            ]
        return {"worths": " ".join(map(str, worths)), "shares": str(count)}

    def _vet(self, trader: str, command: Command) -> Refused | None:
        if not isinstance(command, Order):
            return None
        account = self.accounts[trader]
        on_order = sum(map(self.market.remaining, self.open_ids(trader)))
        if account.role not in SIDES:
            lot = ceil(self.settings.shares * len(self.accounts) / SHARES_A_LOT)
            free = BACKGROUND_LOTS * lot - account.position * command.side.sign - on_order
        elif command.side is not SIDES[account.role]:
            return terms.WrongSideForRole(command.id, SIDES[account.role])
        elif terms.awaits_client(account.role, self.now_ms, self.settings):
            return terms.BeforeClientOrder(command.id)
        else:
            free = self.settings.shares - account.volume - on_order
        if command.quantity > free:
            return terms.BeyondAllowance(command.id, max(free, 0), on_order)
        return None

    def _observe(self, actor: str, command: Command, events: Sequence[Event]) -> None:
        if isinstance(command, Order) and self.market.remaining(command.id):
            self._order_ids[actor].append(command.id)
        elif isinstance(command, Open):
            self._has_opened = True

    def _direct(self, actor: str, command: Command) -> list[Event]:
        if isinstance(command, terms.PullInjected):
            self._pulled = self.open_ids(m.HOST)
            return [terms.InjectedPulled(len(self._pulled))]
        events = super()._direct(actor, command)
        if isinstance(news := events[-1] if events else None, m.Announced):
            self._announced += news.change
            self.touched.update(self.accounts)
        return events

    def _score_lines(self, trader: str) -> Iterator[m.ScoreLine]:
        account = self.accounts[trader]
        if account.role in SIDES:
            held = SIDES[account.role].sign * sum(self.worths(trader)[: account.volume])
            yield m.ScoreLine("gain", account.cash + held)
        else:
            price = self.value if self.is_finished else self.market.last or BASE_PRICE
            yield m.ScoreLine("gain", account.cash + account.position * price)
        yield m.ScoreLine("fees", 0 - self.settings.fee * account.volume)
        if account.role in BROKERS and self.is_finished:
            left = self.settings.shares - account.volume
            yield m.ScoreLine("unfinished", Decimal(-left * self.settings.unfinished_charge))
        if account.role in OWNERS and self.is_finished:
            yield m.ScoreLine("luck", self._luck_offsets[trader])

    @cached_property
    def _luck_offsets(self) -> dict[str, Decimal]:
        """Levels what each draw would win at the equilibrium price to the role's average."""
        equilibrium = self.schedules().equilibrium()
        price = equilibrium.price if equilibrium else self.value
        offsets: dict[str, Decimal] = {}
        for role, side in OWNERS.items():
            pars = {
                trader: gain_at(price, side, self.worths(trader))
                for trader, account in self.accounts.items()
                if account.role == role
            }
            average = (sum(pars.values(), Decimal(0)) / (len(pars) or 1)).quantize(SEN)
            offsets |= {trader: average - par for trader, par in pars.items()}
        return offsets


def _check(settings: Settings, length_ms: int) -> None:
    if not 0 <= settings.fee <= MAX_FEE or settings.fee % SEN:
        raise InputError(_("it must be from 0 to %(most)s yen, to 0.01"), "fee", most=MAX_FEE)
    for name in ("preopen_seconds", "news_second"):
        if getattr(settings, name) * MS_PER_SECOND >= length_ms:
            raise InputError(
                _("it must be less than the round's %(seconds)s seconds"),
                name,
                seconds=length_ms // MS_PER_SECOND,
            )
