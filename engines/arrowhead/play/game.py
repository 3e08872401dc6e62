"""One stock for one round, traded for private values or for clients, once or period by period."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Final

from msgspec.structs import asdict, replace

from engines.arrowhead import (
    Amend,
    Arrowhead,
    AuctionHeld,
    Close,
    Halt,
    Open,
    OpenOrder,
    Order,
    Phase,
    Resume,
    Setup,
    Start,
)
from engines.arrowhead.play import checks, draws, period_robots, robots, timetable
from engines.arrowhead.play.clock import Clock
from engines.arrowhead.play.messages import (
    BeforeClientOrder,
    BeginPeriod,
    BetweenPeriods,
    BeyondAllowance,
    BeyondValue,
    EndPeriod,
    InjectedPulled,
    PeriodBegan,
    PeriodEnded,
    PullInjected,
    SkipAhead,
    ValueDealt,
    WrongSideForRole,
)
from engines.arrowhead.play.periods import Holding, Periods
from engines.arrowhead.play.schedules import Schedules, luck_offsets
from engines.arrowhead.play.settings import (
    BACKGROUND,
    BASE_PRICE,
    BROKERS,
    INVESTOR,
    OWNERS,
    SIDES,
    Settings,
    background_lot,
)
from engines.arrowhead.play.view import Board, Seat, worths_in
from engines.errors import gettext_noop as _
from engines.messages import Audience, Cancel, Command, Event, Refused, Side, Traded, Wait
from engines.prices import MS_PER_SECOND, from_units
from engines.simulation import messages as m
from engines.simulation.game import Game

GOOD_NEWS: Final = _("The company wins a huge order.")
BAD_NEWS: Final = _("The company recalls its main product.")


class TokyoGame(Game[Settings, Arrowhead]):
    engine = Arrowhead
    settings_type = Settings
    seat_type = Seat
    roles = dict.fromkeys((*SIDES, *BACKGROUND), (Order, Amend, Cancel, m.Pass))
    levers = (Order, Halt, Resume, PullInjected)
    strategies = robots.STRATEGIES | period_robots.STRATEGIES
    amendments = (Cancel, Amend)
    own_commands = (PullInjected, BeginPeriod, EndPeriod, SkipAhead)
    own_events = (
        InjectedPulled,
        WrongSideForRole,
        BeyondAllowance,
        BeforeClientOrder,
        PeriodBegan,
        ValueDealt,
        PeriodEnded,
        BetweenPeriods,
        BeyondValue,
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
        self._clock = Clock(market, settings.quote_seconds)
        self.periods = Periods(settings)
        self.is_halted_for_call = False
        self._period_middle = self.value
        """What the open period's worths were dealt around."""
        self._period_news = Decimal(0)

    @property
    def now_ms(self) -> int:
        return self._clock.now_ms

    def script(self) -> Iterator[Command]:
        settings, second = self.settings, self.now_ms // MS_PER_SECOND
        if span_ms := self._clock.due_skip_ms():
            yield SkipAhead(span_ms)
        if settings.period_seconds:
            yield from timetable.script(self)
        elif not self._has_opened and second >= settings.preopen_seconds:
            yield Open()
        if second == settings.news_second and (change := settings.news_change):
            yield m.Announce(GOOD_NEWS if change > 0 else BAD_NEWS, Decimal(change))
        yield from (Cancel(each) for each in self._pulled if self.market.remaining(each))

    def closing(self) -> Iterator[Command]:
        if period := self.periods.open:
            yield from timetable.end_period(self, period)
        if not self._has_opened:
            yield Open()
        yield Close()

    def open_ids(self, trader: str) -> Sequence[str]:
        ids = self._order_ids[trader] = list(filter(self.market.remaining, self._order_ids[trader]))
        return tuple(ids)

    def orders_of(self, trader: str) -> Sequence[OpenOrder]:
        return self.market.view(trader).orders if self.open_ids(trader) else ()

    def public_view(self, viewer: Audience = Audience.PUBLIC) -> Board:
        view = Board(**asdict(super().public_view(viewer)), period=self.periods.current)
        return replace(view, market=self._clock.on_round_clock(view.market))

    def seat_view(self, trader: str) -> Seat:
        """Its brief is up to date with the news and with the size of the class."""
        view = Seat(**asdict(super().seat_view(trader)), period=self.periods.current)
        return replace(
            view,
            # The size of the news is secret, and a trading program could read it in the settings.
            settings=replace(self.settings, news_change=0),
            market=self._clock.on_round_clock(view.market),
            brief=self._brief_now(trader, view.role),
            task=self.periods.task(trader),
        )

    def worths(self, trader: str) -> list[Decimal]:
        """As the trader knows them: a secret move of the value counts only at the end, or in a
        round of periods from the next one."""
        if self.settings.period_seconds:
            return self.periods.worths(trader)
        shift = self.value - self.first_value if self.is_finished else self._announced
        return [worth + shift for worth in worths_in(self.accounts[trader].brief)]

    def current_worths(self, trader: str) -> list[Decimal]:
        """Of the round's shares, or in a round of periods, of the latest period's."""
        if not self.settings.period_seconds:
            return self.worths(trader)
        holding = self.periods.holdings.get(trader)
        return [holding.worth] * self.settings.shares if holding else []

    def schedules(self) -> Schedules:
        return Schedules.of(self._owners().values())

    def _owners(self) -> dict[str, tuple[Side, list[Decimal]]]:
        return {
            trader: (OWNERS[account.role], self.current_worths(trader))
            for trader, account in self.accounts.items()
            if account.role in OWNERS
        }

    def _brief_now(self, trader: str, role: str) -> m.Facts:
        if role in SIDES:
            return {"worths": " ".join(map(str, self.worths(trader)))}
        traders = sum(self._headcount[each] for each in SIDES)
        brief = {"lot": str(max(background_lot(self.settings, traders), 1))}
        if role == INVESTOR:
            headline = self.periods.open and self.periods.open.headline
            brief["worth"] = str(headline.expected if headline else self.value)
        return brief

    def _brief(self, trader: str, role: str) -> m.Facts:
        self._headcount[role] += 1
        if role not in SIDES:
            return {}
        count, spread = self.settings.shares, self.settings.value_spread
        worths = [BASE_PRICE] * count
        if role in OWNERS and not self.settings.period_seconds:
            # One value is drawn from each equal part of the range, so that everyone has a share
            # worth trading.
            chance, sign = self.stream("worths", trader), OWNERS[role].sign
            worths = [
                self.first_value + sign * round(spread * (1 - 2 * (part + chance.random()) / count))
                for part in range(count)
            ]
        return {"worths": " ".join(map(str, worths)), "shares": str(count)}

    def _vet(self, trader: str, command: Command) -> Refused | None:
        if not isinstance(command, Order | Amend):
            return None
        account = self.accounts[trader]
        if account.role in SIDES and self.settings.period_seconds and not self.periods.open:
            return BetweenPeriods(command.id)
        worths = self.worths(trader)[account.volume :] if account.role in SIDES else []
        if isinstance(command, Order) and (
            refusal := checks.check_order(
                command,
                account,
                self.settings,
                left=len(worths),
                on_order=sum(map(self.market.remaining, self.open_ids(trader))),
                traders=len(self.accounts),
                now_ms=self.now_ms,
            )
        ):
            return refusal
        if self.settings.within_values and account.role in OWNERS and worths:
            side, orders = OWNERS[account.role], self.orders_of(trader)
            return self.market.check(command) or checks.check_value(command, side, orders, worths)
        return None

    def _observe(self, actor: str, command: Command, events: Sequence[Event]) -> None:
        self._clock.watch_quote()
        if isinstance(command, Order) and self.market.remaining(command.id):
            self._order_ids[actor].append(command.id)
        elif isinstance(command, Open):
            self._has_opened = True
        elif isinstance(command, Halt | Resume) and not isinstance(events[0], Refused):
            # Any other halt is the instructor's, and no bell may lift it.
            is_call = self.periods.open is not None and self.periods.open.is_call
            is_halted = self.market.phase is Phase.HALTED
            self.is_halted_for_call = is_call and is_halted and self._has_opened
        for event in events:
            if isinstance(event, AuctionHeld):
                self.periods.note_auction(event.price)

    def _note(self, event: Event) -> m.Booked | None:
        booked = super()._note(event)
        if booked and isinstance(event, Traded):
            for trader in self.periods.holdings.keys() & {booked.buyer, booked.seller}:
                holding = self.periods.holdings[trader]
                holding.traded += event.quantity
                holding.cost += event.quantity * event.price
                holding.traded_by_stand_in += event.quantity * (trader in self.stood_in)
        return booked

    def _direct(self, actor: str, command: Command) -> list[Event]:
        match command:
            case PullInjected():
                self._pulled = self.open_ids(m.HOST)
                return [InjectedPulled(len(self._pulled))]
            case SkipAhead(span_ms):
                self._clock.skipped_ms += span_ms
                return self.apply(actor, Wait(from_units(span_ms, MS_PER_SECOND)))
            case BeginPeriod():
                return self._begin_period(command)
            case EndPeriod():
                return self._end_period()
        events = super()._direct(actor, command)
        match events[-1] if events else None:
            case m.Announced(change=change):
                self._announced += change
                self._period_news += change
                self.periods.shift(change)
                self.touched.update(self.accounts)
            case m.Briefed(trader, role) if role in SIDES and self.periods.open:
                events.append(self._deal(trader))
            case m.Passed(trader) if self.periods.open and trader in self.periods.holdings:
                self.periods.holdings[trader].has_passed = True
        return events

    def _begin_period(self, command: BeginPeriod) -> list[Event]:
        period = self.periods.begin(command, self.now_ms)
        self._period_middle, self._period_news = self.value, Decimal(0)
        self.touched.update(self.accounts)
        traders = (trader for trader, account in self.accounts.items() if account.role in SIDES)
        return [PeriodBegan(period.number), *map(self._deal, traders)]

    def _deal(self, trader: str) -> ValueDealt:
        assert self.periods.open
        role, worth = self.accounts[trader].role, self._period_middle
        if role in OWNERS:
            number = self.periods.open.number
            worth += OWNERS[role].sign * draws.eagerness(self.stream, self.settings, number, trader)
        self.periods.holdings[trader] = Holding(role, worth + self._period_news)
        return ValueDealt(trader, worth)

    def _end_period(self) -> list[Event]:
        period = self.periods.open
        assert period
        # A verdict belongs to whoever made the trade, though the seat may have changed hands.
        for trader, surprise in self.periods.surprises(self.value).items():
            holding = self.periods.holdings[trader]
            counted = holding.traded if trader in self.stood_in else 0
            if owed := (holding.traded_by_stand_in - counted) * surprise:
                self._stand_in_gains[trader] = self._stand_in_gains.get(trader, 0) + owed
        self.periods.end(self.value)
        self.touched.update(self.accounts)
        shift = self.value - self._period_middle if period.headline else self._period_news
        return [PeriodEnded(period.number, shift)]

    def _score_lines(self, trader: str) -> Iterator[m.ScoreLine]:
        account, settings = self.accounts[trader], self.settings
        in_periods = settings.period_seconds > 0
        if account.role not in SIDES:
            price = self.value if self.is_finished else self.market.last or BASE_PRICE
            yield m.ScoreLine("gain", account.cash + account.position * price)
        else:
            held = (
                self.periods.worth_traded(trader)
                if in_periods
                else sum(self.worths(trader)[: account.volume])
            )
            yield m.ScoreLine("gain", account.cash + SIDES[account.role].sign * held)
        if settings.fee or not in_periods:
            yield m.ScoreLine("fees", 0 - settings.fee * account.volume)
        if account.role in BROKERS:
            if settings.commission:
                yield m.ScoreLine("commission", Decimal(settings.commission * account.volume))
            if settings.unfinished_charge if in_periods else self.is_finished:
                left = self.periods.unfinished[trader] if in_periods else self._left(trader)
                yield m.ScoreLine("unfinished", Decimal(-left * settings.unfinished_charge))
        if account.role in OWNERS and self.is_finished:
            yield m.ScoreLine("luck", (self.periods.luck if in_periods else self._luck)[trader])

    def _pending_charge(self, trader: str) -> Decimal:
        if self.accounts[trader].role not in BROKERS:
            return Decimal(0)
        return Decimal(-self._left(trader) * self.settings.unfinished_charge)

    def _left(self, trader: str) -> int:
        if self.settings.period_seconds:
            return self.periods.left(trader)
        return self.settings.shares - self.accounts[trader].volume

    @cached_property
    def _luck(self) -> dict[str, Decimal]:
        return luck_offsets(self._owners(), self.value)
