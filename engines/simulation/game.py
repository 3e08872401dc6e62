"""One group's market for one round, with its traders' briefs, accounts and scores.

Like a market, a game's state follows from its commands. Whatever acts by itself (the script, a
robot) only *proposes* commands, which are journalled like a student's.
"""

from abc import ABC, abstractmethod
from collections import Counter, deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from hashlib import blake2s
from random import Random
from typing import Any, ClassVar, Final, Generic, Self, TypeVar

import msgspec

from engines.market import AnyMarket, Timed
from engines.messages import Audience, Cancel, Command, Event, Record, Refused, Side, Traded
from engines.prices import MS_PER_SECOND
from engines.simulation import messages as m
from engines.simulation.views import Fill, PublicView, SeatView, SettingsT, Strategy

MAX_OPEN_ORDERS: Final = 20
MAX_ROUND_SECONDS: Final = 3 * 3600
RECENT: Final = 12  # trades, fills and news items that a view holds

MarketT = TypeVar("MarketT", bound=AnyMarket)


@dataclass
class Account:
    """One trader's role, private brief and trading so far in a round."""

    role: str
    brief: m.Facts
    position: int = 0
    cash: Decimal = Decimal(0)
    """Received for sales less paid for purchases, before fees."""
    volume: int = 0
    fills: deque[Fill] = field(default_factory=lambda: deque(maxlen=RECENT))

    def book(self, time_ms: int, side: Side, price: Decimal, quantity: int) -> None:
        self.position += side.sign * quantity
        self.cash -= side.sign * quantity * price
        self.volume += quantity
        number = self.fills[-1].number + 1 if self.fills else 1
        self.fills.append(Fill(number, time_ms, side, price, quantity))


class Game(ABC, Generic[SettingsT, MarketT]):
    """What turns a market into a classroom game. A market's subclass supplies the roles, their
    briefs and scores, the robots' strategies and the host's script."""

    engine: ClassVar[type[AnyMarket]]
    settings_type: ClassVar[type[Record]]
    seat_type: ClassVar[type[SeatView[Any, Any]]]
    """The exact type that `seat_view` returns, by which a program reads it back from JSON."""
    roles: ClassVar[Mapping[str, tuple[type[Command], ...]]]
    """The commands that each role may give."""
    levers: ClassVar[tuple[type[Command], ...]]
    """The market's commands that an instructor may give."""
    strategies: ClassVar[Mapping[str, Strategy]]
    amendments: ClassVar[tuple[type[Command], ...]] = (Cancel,)
    """Commands whose `id` names an existing order."""
    own_commands: ClassVar[tuple[type[Command], ...]] = ()
    own_events: ClassVar[tuple[type[Event], ...]] = ()
    """What a subclass adds to the journal's vocabulary."""

    def __init__(
        self, settings: SettingsT, seed: str, length_ms: int, market: MarketT, value: Decimal
    ) -> None:
        """A subclass takes the first three, and raises `InputError` for unusable settings."""
        self.settings = settings
        self.seed = seed
        self.length_ms = length_ms
        self.market = market
        self.value = self.first_value = value
        """What a share is truly worth. No view holds it."""
        self.accounts: dict[str, Account] = {}
        self.is_finished = False
        self.touched: set[str] = set()
        """Traders whose private view may have changed. The reader empties it."""
        self._tape: deque[Timed] = deque(maxlen=RECENT)
        self._news: deque[Timed] = deque(maxlen=RECENT)
        self.has_private_ids = False
        """Whether new orders' ids are opaque. Gaps in serial numbers count others' orders."""
        self._ids_given: Counter[str] = Counter()
        self.stood_in: dict[str, Decimal] = {}
        """The seats that a stand-in is playing, each with its projected score when it began."""
        self.stand_in_turns: Counter[str] = Counter()
        """How many times a stand-in has handed each seat back."""
        self._pending_when_left: dict[str, Decimal] = {}
        self._stand_in_gains: dict[str, Decimal] = {}
        self._took_part: set[str] = set()

    @classmethod
    def create(cls, settings: Record, seed: str, length_ms: int) -> Self:
        """A subclass's game, before its first command."""
        constructor: Callable[..., Self] = cls
        return constructor(settings, seed, length_ms)

    @abstractmethod
    def script(self) -> Iterable[Command]:
        """The host's commands for now. Asked at every whole second, and it must change nothing.

        Each is carried out before the next is taken, so a generator may look at the result.
        """

    def closing(self) -> Iterable[Command]:
        """The host's last commands, before the scores."""
        return ()

    def follow_up(self) -> Sequence[Command]:
        """The host's commands that must come before anyone else's. Asked after every command and
        wait, and it must change nothing."""
        return ()

    @abstractmethod
    def open_ids(self, trader: str) -> Sequence[str]: ...

    @abstractmethod
    def _brief(self, trader: str, role: str) -> m.Facts: ...

    @abstractmethod
    def _score_lines(self, trader: str) -> Iterable[m.ScoreLine]:
        """Until `is_finished`, these must not give the true value away."""

    def _pending_charge(self, trader: str) -> Decimal:
        """What `_score_lines` would add if the round ended now, such as for an unfinished order."""
        return Decimal(0)

    def _vet(self, trader: str, command: Command) -> Refused | None:
        """The game's own objection to a trader's command, such as a position limit."""
        return None

    def _observe(self, actor: str, command: Command, events: Sequence[Event]) -> None:
        """Keep the game's own records up to date after a market command."""

    def _parties(self, trade: Traded) -> tuple[str, str]:
        """The buyer and the seller."""
        owner_of = self.market.owner_of
        return owner_of(trade.buy) or trade.buy, owner_of(trade.sell) or trade.sell

    @property
    def now_ms(self) -> int:
        return self.market.now_ms

    def next_timer_ms(self) -> int | None:
        """When the market next acts by itself, on the round's clock."""
        due_ms = self.market.next_timer_ms()
        return None if due_ms is None else due_ms - self.market.now_ms + self.now_ms

    def stream(self, *topic: object) -> Random:
        """A stream for each topic, so that adding a trader leaves the other draws alone."""
        return Random("/".join(map(str, (self.seed, *topic))))

    def stamp(self, actor: str, command: Command) -> Command:
        """The command as it is journalled: in the actor's name, and with an id if it is new."""
        changes: dict[str, str] = {}
        fields = command.__struct_fields__
        if "id" in fields and not isinstance(command, self.amendments):
            changes["id"] = self._next_id(actor)
        if "trader" in fields and (actor != m.HOST or command.trader_name is None):
            changes["trader"] = actor
        return msgspec.structs.replace(command, **changes)

    def apply(self, actor: str, command: Command) -> list[Event]:
        """Carry out a stamped command."""
        if command.named_id and command.named_id == self._next_id(actor):
            self._ids_given[actor if self.has_private_ids else ""] += 1
        if actor not in self.stood_in:
            self._took_part.add(actor)
        if actor != m.HOST and (refusal := self._objection(actor, command)):
            return [refusal]
        if not isinstance(command, self.engine.command_types):
            return self._direct(actor, command)
        events = self.market.apply(command)
        booked = [each for event in events if (each := self._note(event))]
        self.touched.add(actor)
        self._observe(actor, command, events)
        return events + booked

    def score(self, trader: str) -> m.Scored:
        account = self.accounts[trader]
        lines = tuple(self._score_lines(trader))
        value = self.value if self.is_finished else None
        pending = Decimal(0) if self.is_finished else self._pending_charge(trader)
        gain = self._stand_in_gains.get(trader)
        if trader in self.stood_in:
            gain = (gain or 0) + self._projected(trader) - self.stood_in[trader]
        if gain is not None:
            lines += (m.ScoreLine(m.STAND_IN_LINE, 0 - gain),)
        is_absent = gain is not None and trader not in self._took_part
        return m.Scored(
            trader, account.role, account.position, account.volume, lines, value, pending, is_absent
        )

    def _projected(self, trader: str) -> Decimal:
        """The game's own score, if the round ended now."""
        pending = Decimal(0) if self.is_finished else self._pending_charge(trader)
        return sum((line.amount for line in self._score_lines(trader)), pending)

    def public_view(self, viewer: Audience = Audience.PUBLIC) -> PublicView[SettingsT, Any]:
        return PublicView(*self._shared(viewer))

    def seat_view(self, trader: str) -> SeatView[SettingsT, Any]:
        account = self.accounts[trader]
        return SeatView(
            *self._shared(trader),
            trader=trader,
            role=account.role,
            brief=account.brief,
            fills=tuple(account.fills),
            score=self.score(trader),
        )

    def _shared(
        self, viewer: str | Audience
    ) -> tuple[int, int, SettingsT, Any, tuple[Timed, ...], tuple[Timed, ...]]:
        market = self.market.view(viewer)
        tape, news = tuple(self._tape), tuple(self._news)
        return self.now_ms, self.length_ms, self.settings, market, tape, news

    def _next_id(self, actor: str) -> str:
        if not self.has_private_ids:
            return f"o{self._ids_given[''] + 1}"
        # Hashed with the secret seed, so that it shows neither whose it is nor how many came first.
        source = f"{self.seed}/{actor}/{self._ids_given[actor]}"
        return f"o{blake2s(source.encode(), digest_size=6).hexdigest()}"

    def _objection(self, trader: str, command: Command) -> Refused | None:
        order_id = command.named_id
        if not isinstance(command, self.roles[self.accounts[trader].role]):
            return m.NotForThisRole(order_id)
        if isinstance(command, self.amendments):
            if self.market.owner_of(order_id or "") != trader:
                return m.NotYourOrder(order_id)
        elif not isinstance(command, m.Pass) and len(self.open_ids(trader)) >= MAX_OPEN_ORDERS:
            return m.SeatHasTooManyOpen(order_id, MAX_OPEN_ORDERS)
        return self._vet(trader, command)

    def _direct(self, actor: str, command: Command) -> list[Event]:
        """Carry out a command that is the game's own. A subclass handles its `own_commands`."""
        match command:
            case m.Enter(trader, role):
                self.accounts[trader] = Account(role, self._brief(trader, role))
                return [m.Briefed(trader, role, self.accounts[trader].brief)]
            case m.MoveValue(change):
                return [self._move_value(change)]
            case m.Announce(text, change):
                moved = self._move_value(change)
                if isinstance(moved, Refused):
                    return [moved]
                self._news.append(Timed(self.now_ms, news := m.Announced(text, change)))
                return [moved, news]
            case m.Extend(seconds):
                if self.length_ms // MS_PER_SECOND + seconds > MAX_ROUND_SECONDS:
                    return [m.RoundTooLong(None, MAX_ROUND_SECONDS)]
                self.length_ms += seconds * MS_PER_SECOND
                return [m.Extended(self.length_ms)]
            case m.Pass(on):
                self.touched.add(actor)
                return [m.Passed(actor, on)]
            case m.StandIn(trader):
                self.stood_in[trader] = self._projected(trader)
                self._pending_when_left[trader] = self._pending_charge(trader)
                self.touched.add(trader)
                return [m.StoodIn(trader)]
            case m.HandBack(trader):
                gain = self._projected(trader) - self.stood_in.pop(trader)
                # A charge that arose meanwhile can still be avoided, so refunding it would pay
                # a student for leaving.
                arisen = self._pending_when_left.pop(trader) - self._pending_charge(trader)
                gain += max(arisen, Decimal(0))
                self._stand_in_gains[trader] = self._stand_in_gains.get(trader, 0) + gain
                self.stand_in_turns[trader] += 1
                self.touched.add(trader)
                return [m.HandedBack(trader)]
            case m.Finish():
                self.is_finished = True
                self.touched.update(self.accounts)
                return [self.score(trader) for trader in self.accounts]
        raise TypeError(f"{type(self).__name__} has no command {command!r}")

    def _move_value(self, change: Decimal) -> Event:
        lowest, highest = self.first_value / 2, self.first_value * 2
        if not lowest <= self.value + change <= highest:
            return m.ValueOutOfRange(None, lowest, highest)
        self.value += change
        return m.ValueMoved(self.value)

    def _note(self, event: Event) -> m.Booked | None:
        if not isinstance(event, Traded):
            if owner := self.market.owner_of(event.named_id or ""):
                self.touched.add(owner)
            return None
        if shown := self.market.reveal(event):
            self._tape.append(Timed(self.now_ms, shown))
        buyer, seller = self._parties(event)
        self.touched.update((buyer, seller))
        if buyer == seller:  # trading with oneself is never scored
            return None
        for trader, side in ((buyer, Side.BUY), (seller, Side.SELL)):
            if trader in self.accounts:
                self.accounts[trader].book(self.now_ms, side, event.price, event.quantity)
        return m.Booked(buyer, seller, event.price, event.quantity)


AnyGame = Game[Any, Any]
