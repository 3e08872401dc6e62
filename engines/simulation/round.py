"""One round of an activity: its parallel groups, their robots, and the clock that drives them."""

import heapq
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from math import ceil
from random import Random
from typing import Final

from engines.messages import Cancel, Command, TimePassed, Wait
from engines.prices import MS_PER_SECOND, from_units
from engines.simulation.activity import Activity
from engines.simulation.game import AnyGame
from engines.simulation.messages import (
    HOST,
    Enter,
    Entry,
    Finish,
    HandBack,
    MoveValue,
    Scored,
    StandIn,
)
from engines.simulation.registry import game_for
from engines.simulation.views import Strategy

ROBOT_PREFIX: Final = "robot-"


class JournalDiverged(Exception):
    """Running a journal again gave other events than it recorded, so the rules have changed."""


def is_robot(trader: str) -> bool:
    return trader.startswith(ROBOT_PREFIX)


def next_role(activity: Activity, taken: Iterable[str]) -> str:
    """The role that is furthest below its share."""
    counts = Counter(taken)
    return min(activity.student_roles, key=lambda role: (counts[role.name] + 0.5) / role.share).name


@dataclass
class _Player:
    """A strategy in a seat."""

    strategy: Strategy
    chance: Random
    seconds: float
    """The mean pause between two looks at the market."""
    reaction_seconds: float = 0
    """The mean time from a look to its commands' arrival."""
    decided: list[Command] = field(default_factory=list)
    """Commands that are on their way."""


class Round:
    """Every method that changes the round adds what it did to `entries`, for the caller to take."""

    def __init__(
        self, activity: Activity, index: int, seed: int, *, has_private_ids: bool = False
    ) -> None:
        """With `has_private_ids`, orders get opaque ids. It restores serial ones too."""
        self._has_private_ids = has_private_ids
        self.activity = activity
        self.index = index
        self.plan = activity.rounds[index]
        self.seed = f"{seed}/{f'round {index}' if self.plan.draw is None else self.plan.draw}"
        self.games: list[AnyGame] = []
        self.group_of: dict[str, int] = {}
        self.entries: list[Entry] = []
        self.now_ms = 0
        self._robots: dict[str, _Player] = {}
        self._wakings: list[tuple[int, str]] = []

    @property
    def length_ms(self) -> int:
        return int(self.games[0].length_ms)

    @property
    def is_finished(self) -> bool:
        return self.games[0].is_finished

    def game_of(self, trader: str) -> AnyGame:
        return self.games[self.group_of[trader]]

    def scores(self) -> list[Scored]:
        return [game.score(trader) for game in self.games for trader in game.accounts]

    def take_entries(self) -> list[Entry]:
        taken, self.entries = self.entries, []
        return taken

    def deal(self, roles: Mapping[str, str]) -> None:
        """Seat the students (trader → role) so that groups are alike, and fill up with robots."""
        size = self.activity.group_size_for(self.index) or len(roles) or 1
        groups = max(ceil(len(roles) / size), 1)
        self._make_groups(groups)
        for place, trader in enumerate(sorted(roles, key=roles.__getitem__)):
            self._enter(place % groups, trader, roles[trader])
        for group, game in enumerate(self.games):
            present = Counter(account.role for account in game.accounts.values())
            for role in self.activity.roles:
                for _missing in range(role.at_least - present[role.name]):
                    self._enter(group, f"{ROBOT_PREFIX}{len(self._robots) + 1}", role.name)
            self.give(group, HOST, MoveValue(Decimal(0)))  # so that the journal holds the value
            self._give_all(group, game.script())

    def admit(self, trader: str, role: str) -> None:
        """Seat a latecomer in the group with the fewest students."""
        sizes = Counter(group for name, group in self.group_of.items() if not is_robot(name))
        self._enter(min(range(len(self.games)), key=sizes.__getitem__), trader, role)

    def automate(
        self,
        trader: str,
        strategy: Strategy,
        seconds: float | None = None,
        reaction_seconds: float = 0,
    ) -> None:
        """Let a strategy play a seat from now on, at its role's pace or about every `seconds`.

        With `reaction_seconds`, its commands arrive about that long after it looked.
        """
        game = self.game_of(trader)
        pace = seconds or self.activity.role_named(game.accounts[trader].role).robot_seconds
        chance = game.stream(trader, self.now_ms)
        self._robots[trader] = _Player(strategy, chance, pace, reaction_seconds)
        self._schedule(trader, pace)

    def is_stood_in(self, trader: str) -> bool:
        return trader in self.game_of(trader).stood_in

    def stand_in(self, trader: str) -> None:
        """Let the role's robot play a student's seat. What it wins or loses is not their score."""
        if not self.is_stood_in(trader):
            self.give(self.group_of[trader], HOST, StandIn(trader))
            self._hand_to_robot(trader)

    def hand_back(self, trader: str) -> None:
        """End a stand-in's turn. Its open orders go, since they would trade as the student's."""
        if self.is_stood_in(trader):
            del self._robots[trader]
            self._wakings = sorted(each for each in self._wakings if each[1] != trader)
            self.withdraw(trader)
            self.give(self.group_of[trader], HOST, HandBack(trader))

    def act(self, trader: str, command: Command) -> Entry:
        return self.give(self.group_of[trader], trader, command)

    def give(self, group: int, actor: str, command: Command) -> Entry:
        self._catch_up(group)
        entry = self._carry_out(group, actor, command)
        self._follow_up(group)
        return entry

    def withdraw(self, trader: str) -> None:
        for order_id in list(self.game_of(trader).open_ids(trader)):
            self.give(self.group_of[trader], HOST, Cancel(order_id))

    def mark_time(self) -> None:
        """Put the clock in the journal, so that a quiet round does not lose time in a crash."""
        self.give(0, HOST, _wait(0))

    def advance(self, to_ms: int) -> None:
        """Run the clock, with everything that falls due on the way, and finish at the end."""
        while not self.is_finished and self.now_ms < (end_ms := min(to_ms, self.length_ms)):
            next_second_ms = (self.now_ms // MS_PER_SECOND + 1) * MS_PER_SECOND
            self.now_ms = min(end_ms, next_second_ms, *(at for at, _robot in self._wakings[:1]))
            if self.now_ms == next_second_ms < self.length_ms:
                for group, game in enumerate(self.games):
                    self._catch_up(group)
                    self._give_all(group, game.script())
            while self._wakings and self._wakings[0][0] <= self.now_ms:
                self._wake(heapq.heappop(self._wakings)[1])
        for group in range(len(self.games)):
            self._catch_up(group)
        if self.now_ms >= self.length_ms:
            self.finish()

    def finish(self) -> None:
        for group, game in enumerate(self.games):
            if not game.is_finished:
                self._give_all(group, game.closing())
                self.give(group, HOST, Finish())

    def restore(self, journal: Iterable[Entry]) -> None:
        """Run a journal again, in place of `deal`. Raises `JournalDiverged`."""
        for group, time_ms, actor, command, events in journal:
            self._make_groups(group + 1)
            game = self.games[group]
            waited = _span_ms(command) if isinstance(command, Wait) else 0
            if (quiet_ms := time_ms - waited - game.now_ms) > 0:
                game.apply(HOST, _wait(quiet_ms))
            if game.apply(actor, command) != events:
                raise JournalDiverged(f"{command} at {time_ms} ms")
            if isinstance(command, Enter):
                self.group_of[command.trader] = group
            self.now_ms = max(self.now_ms, time_ms)
        for trader in self.group_of:
            if is_robot(trader) or self.is_stood_in(trader):
                self._hand_to_robot(trader)

    def _make_groups(self, count: int) -> None:
        settings = self.activity.settings_for(self.index)
        game = game_for(self.activity.market)
        while len(self.games) < count:
            self.games.append(game.create(settings, self.seed, self.plan.seconds * MS_PER_SECOND))
            self.games[-1].has_private_ids = self._has_private_ids

    def _enter(self, group: int, trader: str, role: str) -> None:
        self.group_of[trader] = group
        self.give(group, HOST, Enter(trader, role))
        if is_robot(trader):
            self._hand_to_robot(trader)

    def _hand_to_robot(self, trader: str) -> None:
        game = self.game_of(trader)
        role = self.activity.role_named(game.accounts[trader].role)
        self.automate(trader, game.strategies[role.robot])

    def _carry_out(self, group: int, actor: str, command: Command) -> Entry:
        game = self.games[group]
        command = game.stamp(actor, command)
        events = game.apply(actor, command)
        self.entries.append(entry := Entry(group, game.now_ms, actor, command, events))
        return entry

    def _follow_up(self, group: int) -> None:
        for command in self.games[group].follow_up():
            self._carry_out(group, HOST, command)

    def _give_all(self, group: int, commands: Iterable[Command]) -> None:
        for command in commands:
            self.give(group, HOST, command)

    def _schedule(self, trader: str, seconds: float) -> None:
        pause_ms = seconds * MS_PER_SECOND * self._robots[trader].chance.uniform(0.5, 1.5)
        heapq.heappush(self._wakings, (self.now_ms + round(pause_ms), trader))

    def _wake(self, trader: str) -> None:
        self._catch_up(self.group_of[trader])
        player = self._robots[trader]
        if not player.decided:
            view = self.game_of(trader).seat_view(trader)
            player.decided = list(player.strategy(view, player.chance))
            if player.decided and player.reaction_seconds:
                self._schedule(trader, player.reaction_seconds)
                return
        commands, player.decided = player.decided, []
        for command in commands:
            self.act(trader, command)
        self._schedule(trader, player.seconds)

    def _catch_up(self, group: int) -> None:
        """Bring a group's clock to now. Only a wait in which something happened is journalled."""
        game = self.games[group]
        while game.now_ms < self.now_ms:
            due_ms = game.next_timer_ms()
            stop_ms = self.now_ms if due_ms is None else min(max(due_ms, game.now_ms), self.now_ms)
            wait = _wait(stop_ms - game.now_ms)
            events = game.apply(HOST, wait)
            if not all(isinstance(event, TimePassed) for event in events):
                self.entries.append(Entry(group, game.now_ms, HOST, wait, events))
                self._follow_up(group)


def _wait(span_ms: int) -> Wait:
    return Wait(from_units(span_ms, MS_PER_SECOND))


def _span_ms(wait: Wait) -> int:
    return int(wait.seconds * MS_PER_SECOND)
