"""Each desk has a secret order, keeps one profile for it, and waits for the next cycle."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from msgspec.structs import replace

from engines.market import Timed
from engines.messages import Cancel, Command, Event, Refused, Side, Viewer
from engines.optimark import (
    COLUMN_SHARES,
    Cycle,
    OptiMark,
    Profile,
    ProfileClass,
    Quote,
    Region,
    Setup,
)
from engines.optimark.events import ProfileEntered, QuoteSet
from engines.optimark.limits import LOT
from engines.optimark.play import messages, robots
from engines.optimark.play.checks import drawing_fault
from engines.optimark.play.clients import ClientOrder, Progress, deal
from engines.optimark.play.funds import FUNDS, fund_profile
from engines.optimark.play.messages import (
    InjectProfile,
    MoveQuote,
    NewOrders,
    OrderDealt,
    WithdrawProfile,
)
from engines.optimark.play.open_profiles import OpenProfiles
from engines.optimark.play.settings import (
    CENT,
    OPENING_MIDPOINT,
    QUOTE_TICKS,
    SIDE_OF_ROLE,
    TICK,
    Order,
    Settings,
    furthest_price,
)
from engines.optimark.play.view import OrderResult, Seat, midpoint_of
from engines.prices import MS_PER_SECOND
from engines.simulation.game import Game
from engines.simulation.messages import HOST, Announced, Booked, Facts, Pass, ScoreLine


class BlockDesk(Game[Settings, OptiMark]):
    """The block-desk game, in which each seat is a desk that works large orders."""

    engine = OptiMark
    settings_type = Settings
    seat_type = Seat
    roles = dict.fromkeys(SIDE_OF_ROLE, (Profile, WithdrawProfile, Cancel, Pass))
    levers = (MoveQuote, Cycle, InjectProfile, WithdrawProfile)
    strategies = {
        "ordinary": robots.ordinary,
        "sensible": robots.sensible,
        "careless": robots.careless,
        "novice": robots.novice,
        "regular": robots.regular,
        "expert": robots.expert,
    }
    own_commands = (*messages.SHORTHANDS, NewOrders)
    own_events = (*messages.REFUSALS, OrderDealt)

    def __init__(self, settings: Settings, seed: str, length_ms: int) -> None:
        # The script calls the cycles, because a class cannot wait the exchange's 90 seconds.
        super().__init__(settings, seed, length_ms, OptiMark(Setup(TICK)), OPENING_MIDPOINT)
        self.open_profiles = OpenProfiles(self.market, self._quote_around(OPENING_MIDPOINT))
        self._next_midpoint = OPENING_MIDPOINT
        self._dealt: Counter[str] = Counter()
        self._orders_ended = 0
        self._desk_numbers: dict[str, int] = {}
        self._progress: dict[str, Progress] = {}
        self._last_orders: dict[str, OrderResult] = {}
        self._gains: defaultdict[tuple[str, str], Decimal] = defaultdict(Decimal)
        """By trader, and by the part of their clients' orders."""
        self._fund_limits: dict[Side, Decimal] = {}

    def script(self) -> Iterator[Command]:
        if self.now_ms == 0 or self._is_quote_stale:
            yield self._quote_around(self._next_midpoint)
        if self.now_ms % self._cycle_ms:
            return
        if self.now_ms:
            yield from self._cycle()
            if self._is_quote_stale:
                yield self._quote_around(self._next_midpoint)
            lapsing = [*FUNDS.values(), *(self.accounts if self.settings.new_orders else ())]
            yield from (Cancel(each) for trader in lapsing for each in self.open_ids(trader))
            if self.settings.new_orders:
                yield NewOrders()
        if self.settings.fund_percent:
            yield from map(self._fund, Side)

    def closing(self) -> Iterable[Command]:
        return self._cycle()

    def _cycle(self) -> Iterator[Command]:
        if self.settings.entry_by_lot:
            # The market knows only time, so the lot enters each profile again. One that has traded
            # keeps its place, since entering it again would offer its first shares twice.
            waiting = self.open_profiles.profile_of
            drawn = [t for t in self.accounts if t in waiting and not waiting[t].traded]
            self.stream("lot", self.now_ms).shuffle(drawn)
            yield from (waiting[trader].profile for trader in drawn)
        yield Cycle()

    def _fund(self, side: Side) -> Profile:
        facing = sum(SIDE_OF_ROLE[each.role] is not side for each in self.accounts.values())
        ordered = max(facing, 1) * self.settings.order_thousands * COLUMN_SHARES
        shares = ordered * self.settings.fund_percent // 100
        number = self.now_ms // self._cycle_ms
        return fund_profile(self.stream, side, self._midpoint, shares, number)

    def open_ids(self, trader: str) -> Sequence[str]:
        sent = self.open_profiles.profile_of.get(trader)
        return [sent.profile.id] if sent else []

    def shares_left(self, trader: str) -> int:
        account = self.accounts[trader]
        return Order.of(account.brief).shares - account.volume

    def stamp(self, actor: str, command: Command) -> Command:
        match command:
            case MoveQuote(ticks):
                command = self._quote_around(self._next_midpoint + ticks * TICK)
            case InjectProfile(side, thousands, ticks, all_or_none):
                price, shares = self._midpoint + ticks * TICK, thousands * COLUMN_SHARES
                command = Profile(
                    "", side, (Region(price, shares, shares if all_or_none else LOT),)
                )
            case WithdrawProfile():
                command = Cancel(next(iter(self.open_ids(actor)), "none"))
            case Profile(cap=cap) if actor != HOST:
                left = self.shares_left(actor)
                command = replace(command, cap=left if cap is None else min(cap, left))
        return super().stamp(actor, command)

    def apply(self, actor: str, command: Command) -> list[Event]:
        replaced = self.open_ids(command.trader or actor) if isinstance(command, Profile) else ()
        happened = super().apply(actor, command)
        if self.settings.new_orders:
            self._book(event for event in happened if isinstance(event, Booked))
        match happened[-1:]:
            case [ProfileEntered()] if replaced:
                # The old profile is cancelled only now, so that a refusal leaves it in place.
                return self.market.apply(Cancel(replaced[0])) + happened
            case [Announced(change=change)]:
                self._next_midpoint += round(change / TICK) * TICK
        return happened

    def _direct(self, actor: str, command: Command) -> list[Event]:
        if not isinstance(command, NewOrders):
            return super()._direct(actor, command)
        self._orders_ended += 1
        for trader, account in self.accounts.items():
            done = self._progress[trader]
            fund_limit = self._fund_limits.get(done.order.side.opposite)
            self._last_orders[trader] = OrderResult(done.traded, done.amount, done.gain, fund_limit)
            account.brief = self._deal(trader, account.role, account.volume)
        self.touched.update(self.accounts)
        return [OrderDealt(trader, account.brief) for trader, account in self.accounts.items()]

    def _deal(self, trader: str, role: str, volume: int) -> Facts:
        side, thousands = SIDE_OF_ROLE[role], self.settings.order_thousands
        desk = self._desk_numbers[trader]
        order = deal(self.stream, side, thousands, self._midpoint, desk, self._orders_ended)
        self._progress[trader] = Progress(order)
        return order.facts(self._orders_ended + 1, volume)

    def _book(self, trades: Iterable[Booked]) -> None:
        for trade in trades:
            for trader in self._progress.keys() & {trade.buyer, trade.seller}:
                urgent, patient = self._progress[trader].book(trade.price, trade.quantity)
                self._gains[trader, "urgent"] += urgent
                self._gains[trader, "patient"] += patient

    def _brief(self, trader: str, role: str) -> Facts:
        self._desk_numbers[trader] = self._dealt[role]
        self._dealt[role] += 1
        if self.settings.new_orders:
            return self._deal(trader, role, 0)
        # Each side takes the same sizes in shuffled batches, so that supply matches demand.
        sizes = list(self.settings.order_sizes)
        batch, index = divmod(self._desk_numbers[trader], len(sizes))
        self.stream("orders", role, batch).shuffle(sizes)
        return {
            "side": SIDE_OF_ROLE[role].value,
            "shares": str(sizes[index]),
            "charge": str(self.settings.unfinished_cents * CENT),
        }

    def _vet(self, trader: str, command: Command) -> Refused | None:
        if not isinstance(command, Profile):
            return None
        order = ClientOrder.of(self.accounts[trader].brief)
        if not self.shares_left(trader):
            return messages.OrderFinished(command.id)
        if (command.side, command.class_) != (order.side, ProfileClass.CUSTOMER):
            return messages.NotYourKindOfProfile(command.id, order.side)
        if fault := drawing_fault(command, self._midpoint, order.shares, len(self.accounts)):
            return fault
        sent = self.open_profiles.profile_of.get(trader)
        if sent and replace(sent.profile, id=command.id) == command:
            return messages.ProfileUnchanged(command.id)
        return None

    def _observe(self, actor: str, command: Command, events: Sequence[Event]) -> None:
        before = self._midpoint
        self.open_profiles.follow(command, events)
        if isinstance(command, Profile) and command.trader == FUNDS[command.side]:
            self._fund_limits[command.side] = furthest_price(command)
        if any(isinstance(event, QuoteSet) for event in events):
            self._next_midpoint = self._midpoint
            if self._midpoint != before:  # every desk's grid moves with it
                self.touched.update(self.accounts)

    def _score_lines(self, trader: str) -> Iterable[ScoreLine]:
        if not self.settings.new_orders:
            return self._whole_order_lines(trader, is_charged=self.is_finished)
        lines = [ScoreLine(part, self._gains[trader, part]) for part in ("urgent", "patient")]
        if fee := self.settings.fee_cents * CENT:
            lines.append(ScoreLine("fees", -self.accounts[trader].volume * fee))
        return lines

    def _pending_charge(self, trader: str) -> Decimal:
        if self.settings.new_orders:
            return Decimal(0)
        charged, so_far = (
            sum(
                (line.amount for line in self._whole_order_lines(trader, is_charged=each)),
                Decimal(0),
            )
            for each in (True, False)
        )
        return charged - so_far

    def _whole_order_lines(self, trader: str, *, is_charged: bool) -> list[ScoreLine]:
        account, settings = self.accounts[trader], self.settings
        unfinished = self.shares_left(trader) if is_charged else 0
        worth = self.value if self.is_finished else self._midpoint
        amounts = {
            "price": account.cash + account.position * worth,
            "fees": -account.volume * settings.fee_cents * CENT,
            "unfinished": -unfinished * settings.unfinished_cents * CENT,
        }
        earned = sum(amounts.values(), Decimal(0))
        usual, own = settings.order_thousands * COLUMN_SHARES, Order.of(account.brief).shares
        amounts["size"] = (earned * usual / own - earned).quantize(CENT)
        return [ScoreLine(kind, amount) for kind, amount in amounts.items()]

    def _shared(
        self, viewer: Viewer
    ) -> tuple[int, int, Settings, Any, tuple[Timed, ...], tuple[Timed, ...]]:
        next_cycle_ms = min((self.now_ms // self._cycle_ms + 1) * self._cycle_ms, self.length_ms)
        market = self.open_profiles.view(viewer, next_cycle_ms)
        if viewer in self._last_orders:
            market = replace(market, last_order=self._last_orders[viewer])
        tape, news = tuple(self._tape), tuple(self._news)
        return self.now_ms, self.length_ms, self.settings, market, tape, news

    @property
    def _cycle_ms(self) -> int:
        return self.settings.cycle_seconds * MS_PER_SECOND

    @property
    def _midpoint(self) -> Decimal:
        return midpoint_of(self.open_profiles.quote)

    @property
    def _is_quote_stale(self) -> bool:
        """Whether a cycle has used some of the quote's size, or news has moved the midpoint."""
        return self.open_profiles.quote != self._quote_around(self._next_midpoint)

    def _quote_around(self, midpoint: Decimal) -> Quote:
        midpoint = max(min(midpoint, self.first_value * 2), self.first_value / 2)
        size, half_spread = self.settings.quote_thousands * COLUMN_SHARES, QUOTE_TICKS * TICK
        return Quote(midpoint - half_spread, size, midpoint + half_spread, size)
