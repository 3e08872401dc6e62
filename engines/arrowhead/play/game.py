"""One stock for one session: private values, a client's order that arrives with news, or both."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Final

from msgspec.structs import replace

from engines.arrowhead import Amend, Arrowhead, Close, Halt, Open, Order, Resume, Setup, Start
from engines.arrowhead.play import checks
from engines.arrowhead.play.messages import (
    BeforeClientOrder,
    BeyondAllowance,
    InjectedPulled,
    PullInjected,
    WrongSideForRole,
)
from engines.arrowhead.play.robots import STRATEGIES
from engines.arrowhead.play.schedules import Schedules, gain_at
from engines.arrowhead.play.settings import (
    BACKGROUND,
    BASE_PRICE,
    BROKERS,
    INVESTOR,
    OWNERS,
    SEN,
    SIDES,
    Settings,
    background_lot,
)
from engines.arrowhead.play.view import Seat, worths_in
from engines.errors import gettext_noop as _
from engines.messages import Cancel, Command, Event, Refused
from engines.prices import MS_PER_SECOND
from engines.simulation import messages as m
from engines.simulation.game import Game

GOOD_NEWS: Final = _("The company wins a huge order.")
BAD_NEWS: Final = _("The company recalls its main product.")


class TokyoGame(Game[Settings, Arrowhead]):
    engine = Arrowhead
    settings_type = Settings
    seat_type = Seat
    roles = dict.fromkeys((*SIDES, *BACKGROUND), (Order, Amend, Cancel))
    levers = (Order, Halt, Resume, PullInjected)
    strategies = STRATEGIES
    amendments = (Cancel, Amend)
    own_commands = (PullInjected,)
    own_events = (
        InjectedPulled,
        WrongSideForRole,
        BeyondAllowance,
        BeforeClientOrder,
    )

    def __init__(self, settings: Settings, seed: str, length_ms: int) -> None:
        checks.check_settings(settings, length_ms)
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

    def seat_view(self, trader: str) -> Seat:
        """Its brief is up to date with the news and with the size of the class."""
        # The size of the news is secret, and a trading program could read it in the settings.
        view = replace(super().seat_view(trader), settings=replace(self.settings, news_change=0))
        if view.role in SIDES:
            return replace(view, brief={"worths": " ".join(map(str, self.worths(trader)))})
        traders = sum(self._headcount[role] for role in SIDES)
        brief = {"lot": str(max(background_lot(self.settings, traders), 1))}
        if view.role == INVESTOR:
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
            # One value is drawn from each equal part of the range, so that everyone has a share
            # worth trading.
            chance, sign = self.stream("worths", trader), OWNERS[role].sign
            worths = [
                self.first_value + sign * round(spread * (1 - 2 * (part + chance.random()) / count))
                for part in range(count)
            ]
        return {"worths": " ".join(map(str, worths)), "shares": str(count)}

    def _vet(self, trader: str, command: Command) -> Refused | None:
        if not isinstance(command, Order):
            return None
        return checks.check_order(
            command,
            self.accounts[trader],
            self.settings,
            on_order=sum(map(self.market.remaining, self.open_ids(trader))),
            traders=len(self.accounts),
            now_ms=self.now_ms,
        )

    def _observe(self, actor: str, command: Command, events: Sequence[Event]) -> None:
        if isinstance(command, Order) and self.market.remaining(command.id):
            self._order_ids[actor].append(command.id)
        elif isinstance(command, Open):
            self._has_opened = True

    def _direct(self, actor: str, command: Command) -> list[Event]:
        if isinstance(command, PullInjected):
            self._pulled = self.open_ids(m.HOST)
            return [InjectedPulled(len(self._pulled))]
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
        """What to add to each score so that lucky private values give no advantage: the role's
        average gain at the equilibrium price, less the gain that this trader's values offer."""
        equilibrium = self.schedules().equilibrium()
        price = equilibrium.price if equilibrium else self.value
        offsets: dict[str, Decimal] = {}
        for role, side in OWNERS.items():
            gains = {
                trader: gain_at(price, side, self.worths(trader))
                for trader, account in self.accounts.items()
                if account.role == role
            }
            average = (sum(gains.values(), Decimal(0)) / (len(gains) or 1)).quantize(SEN)
            offsets |= {trader: average - gain for trader, gain in gains.items()}
        return offsets
