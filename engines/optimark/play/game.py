"""Each desk has a secret order, keeps one profile for it, and waits for the next cycle."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from msgspec.structs import replace

from engines.market import Timed
from engines.messages import Cancel, Command, Event, Refused, Viewer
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
from engines.optimark.play.messages import InjectProfile, MoveQuote, WithdrawProfile
from engines.optimark.play.open_profiles import OpenProfiles
from engines.optimark.play.settings import (
    CENT,
    OPENING_MIDPOINT,
    QUOTE_TICKS,
    SIDE_OF_ROLE,
    TICK,
    Order,
    Settings,
)
from engines.optimark.play.view import Seat, midpoint_of
from engines.prices import MS_PER_SECOND
from engines.simulation.game import Game
from engines.simulation.messages import HOST, Announced, Facts, ScoreLine


class BlockDesk(Game[Settings, OptiMark]):
    """The block-desk game, in which each seat is a desk that works one large order."""

    engine = OptiMark
    settings_type = Settings
    seat_type = Seat
    roles = dict.fromkeys(SIDE_OF_ROLE, (Profile, WithdrawProfile, Cancel))
    levers = (MoveQuote, Cycle, InjectProfile, WithdrawProfile)
    strategies = {
        "ordinary": robots.ordinary,
        "sensible": robots.sensible,
        "careless": robots.careless,
    }
    own_commands = messages.SHORTHANDS
    own_events = messages.REFUSALS

    def __init__(self, settings: Settings, seed: str, length_ms: int) -> None:
        # The script calls the cycles, because a class cannot wait the exchange's 90 seconds.
        super().__init__(settings, seed, length_ms, OptiMark(Setup(TICK)), OPENING_MIDPOINT)
        self.open_profiles = OpenProfiles(self.market, self._quote_around(OPENING_MIDPOINT))
        self._next_midpoint = OPENING_MIDPOINT
        self._dealt: Counter[str] = Counter()

    def script(self) -> Iterator[Command]:
        if self.now_ms == 0 or self._is_quote_stale:
            yield self._quote_around(self._next_midpoint)
        if self.now_ms and self.now_ms % self._cycle_ms == 0:
            yield Cycle()
            if self._is_quote_stale:
                yield self._quote_around(self._next_midpoint)

    def closing(self) -> Iterable[Command]:
        return (Cycle(),)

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
        replaced = self.open_ids(actor) if isinstance(command, Profile) else ()
        happened = super().apply(actor, command)
        match happened[-1:]:
            case [ProfileEntered()] if replaced:
                # The old profile is cancelled only now, so that a refusal leaves it in place.
                return self.market.apply(Cancel(replaced[0])) + happened
            case [Announced(change=change)]:
                self._next_midpoint += round(change / TICK) * TICK
        return happened

    def _brief(self, trader: str, role: str) -> Facts:
        # Each side takes the same sizes in shuffled batches, so that supply matches demand.
        batch, index = divmod(self._dealt[role], len(sizes := list(self.settings.order_sizes)))
        self._dealt[role] += 1
        self.stream("orders", role, batch).shuffle(sizes)
        return {
            "side": SIDE_OF_ROLE[role].value,
            "shares": str(sizes[index]),
            "charge": str(self.settings.unfinished_cents * CENT),
        }

    def _vet(self, trader: str, command: Command) -> Refused | None:
        if not isinstance(command, Profile):
            return None
        order = Order.of(self.accounts[trader].brief)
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
        if any(isinstance(event, QuoteSet) for event in events):
            self._next_midpoint = self._midpoint
            if self._midpoint != before:  # every desk's grid moves with it
                self.touched.update(self.accounts)

    def _score_lines(self, trader: str) -> Iterable[ScoreLine]:
        account, settings = self.accounts[trader], self.settings
        worth = self.value if self.is_finished else self._midpoint
        amounts = {
            "price": account.cash + account.position * worth,
            "fees": -account.volume * settings.fee_cents * CENT,
            "unfinished": -self.shares_left(trader) * settings.unfinished_cents * CENT,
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
