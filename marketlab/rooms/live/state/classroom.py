"""The state of a live room, loaded from the database and committed back to it."""

import logging
from collections import Counter, defaultdict
from collections.abc import Sequence
from enum import StrEnum
from typing import Final, NamedTuple, Self

import msgspec
from django.db import Error

from engines.messages import Command
from engines.prices import MS_PER_SECOND
from engines.simulation.activity import Ranking
from engines.simulation.messages import Entry, Pass, Scored
from engines.simulation.records import Standing, standings
from engines.simulation.round import Round, next_role
from marketlab.databases import queued_transaction
from marketlab.rooms import journal
from marketlab.rooms.limits import REMEMBERED_IDS
from marketlab.rooms.live.leases import Fenced, hold
from marketlab.rooms.models import Phase, Room, RoomRound, Seat
from marketlab.rooms.scores import ClassStanding, class_table
from marketlab.rooms.signals import assigned_round_finished

MAX_UNRECORDED_MS: Final = 2_000
"""A quiet round journals its time this often, so that a restart sets the clock back no further."""

log = logging.getLogger(__name__)


class Trouble(StrEnum):
    """Why the room stopped by itself."""

    RESTARTED = "restarted"
    WRITE_FAILED = "write_failed"
    FAULT = "fault"
    RULES_CHANGED = "rules_changed"
    ABANDONED = "abandoned"


class Allowance(NamedTuple):
    """What a round's limits are counted by. Passes have their own, so they never cost an order."""

    trader: str
    is_for_passes: bool

    @classmethod
    def of(cls, trader: str, command: Command) -> Self:
        return cls(trader, isinstance(command, Pass))


class Classroom:
    """A room's seats, round and clock in memory, with the changes that await the next commit."""

    def __init__(self, room_id: int, epoch: int, trouble: Trouble | None = None) -> None:
        """Loads the room as it was last committed, with its clock paused."""
        self.room = Room.objects.get(pk=room_id)
        self.room.check_available()
        self.activity = self.room.activity
        self.seats = {seat.number: seat for seat in self.room.seats.all()}
        self.round_row: RoomRound | None = self.room.rounds.last()
        """The latest round, running or finished."""
        self.round: Round | None = None
        """The round that is running."""
        self.results: dict[str, Standing] = {}
        self.table: dict[str, ClassStanding] = {}
        """The class table, in an activity that is ranked by places."""
        self.places: dict[str, tuple[int, int]] = {}
        """Each trader's rank and number of rivals in the running round, as last worked out."""
        self.clock_ms = 0.0
        self.is_paused = True
        self.trouble = trouble
        self.restored_commands: defaultdict[str, dict[str, Entry]] = defaultdict(dict)
        """Each trader's latest commands in the journal at load, by their client's ids."""
        self.commands_given: Counter[Allowance] = Counter()
        self.bytes_given: Counter[Allowance] = Counter()
        self.is_ending = False
        """Still true after `end_round` if that raised an error."""

        # What has changed since the last tick. The `RedrawScheduler` reads and resets these.
        self.has_changed = True
        self.changed_seats: set[int] = set()
        self.changed_groups: set[int] = set()

        self._epoch = epoch
        self._stored = self._owned_values()
        self._unsaved_seats: dict[int, Seat] = {}
        self._unsaved_entries: list[journal.Row] = []
        self._newly_graded: list[RoomRound] = []
        self._unsaved_rounds: list[tuple[RoomRound, list[journal.Row]]] = []
        self._recorded_ms = 0
        self._counted_scores = self._load_counted_scores()
        """By plan, the scores of its latest playing, for the class table."""
        if self.round_row is not None:
            self._restore(self.round_row)

    @property
    def round_number(self) -> int:
        return self.round_row.number if self.round_row else 0

    @property
    def next_plan_index(self) -> int | None:
        index = self.round_row.plan_index + 1 if self.round_row else 0
        return index if index < len(self.activity.rounds) else None

    @property
    def is_graded_alone(self) -> bool:
        """Whether the latest round is a scored one of an assigned game."""
        row = self.round_row
        return bool(
            self.room.is_assigned and row and not self.activity.rounds[row.plan_index].practice
        )

    @property
    def may_end_early(self) -> bool:
        """A student must not stop a graded round while ahead. After a fault it is the way out."""
        return not self.is_graded_alone or self.trouble is not None

    @property
    def may_rerun(self) -> bool:
        """A student must not play a graded round again, knowing its draws."""
        return self.round_row is not None and not (self.is_graded_alone and self.results)

    @property
    def is_briefing(self) -> bool:
        return self.round is not None and self.clock_ms < 0

    @property
    def rate(self) -> float:
        """Round time for each unit of real time."""
        if self.round is None or self.is_paused:
            return 0
        return 1 if self.is_briefing else self.room.speed

    def seat_numbered(self, number: int) -> Seat | None:
        """A seat, which may have been taken since the room was loaded."""
        if number not in self.seats:
            self.load_new_seats()
        return self.seats.get(number)

    def load_new_seats(self) -> None:
        for seat in self.room.seats.filter(number__gt=max(self.seats, default=0)):
            self.seats[seat.number] = seat
            self.changed_seats.add(seat.number)

    def check_ownership(self) -> None:
        """Raises `Fenced`. A commit checks this too, but a quiet room makes no commits."""
        if not Room.objects.filter(pk=self.room.pk, epoch=self._epoch).exists():
            raise Fenced

    def change_seat(self, seat: Seat, **values: object) -> None:
        for name, value in values.items():
            setattr(seat, name, value)
        self._unsaved_seats[seat.number] = seat
        self.changed_seats.add(seat.number)

    def let_in(self, seat: Seat) -> None:
        """Give a latecomer a place in the round that is running."""
        if self.round and not seat.is_removed and seat.trader not in self.round.group_of:
            self.round.admit(seat.trader, self._role_for(seat))
            self.changed_seats.add(seat.number)

    def is_stood_in(self, seat: Seat) -> bool:
        playing = self.round
        return bool(
            playing and seat.trader in playing.group_of and playing.is_stood_in(seat.trader)
        )

    def stand_in(self, seat: Seat) -> None:
        """Give the seat to a robot, unless it has an order open: that is the student's move."""
        playing, trader = self.round, seat.trader
        if playing is None or seat.is_removed or trader not in playing.group_of:
            return
        if not playing.is_stood_in(trader) and not playing.game_of(trader).open_ids(trader):
            playing.stand_in(trader)
            self.changed_seats.add(seat.number)

    def hand_back(self, seat: Seat) -> None:
        if self.round and self.is_stood_in(seat):
            self.round.hand_back(seat.trader)
            self.changed_seats.add(seat.number)

    def start_round(self, plan_index: int) -> None:
        if self.round_row is not None:
            self._unsaved_rounds.append((self.round_row, self._unsaved_entries))
            self._unsaved_entries = []
        self.load_new_seats()
        self.round_row = RoomRound(
            room=self.room, number=self.round_number + 1, plan_index=plan_index
        )
        self.round = self._new_round(plan_index)
        present = [seat for seat in self.seats.values() if not seat.is_removed]
        self.round.deal({seat.trader: self._role_for(seat) for seat in present})
        self.clock_ms = -self.activity.briefing_seconds * MS_PER_SECOND
        self.is_paused = False
        self.results, self.places = {}, {}
        self.restored_commands.clear()
        self.commands_given.clear()
        self.bytes_given.clear()
        self._recorded_ms = 0
        self._enter_phase(Phase.ROUND)

    def end_round(self) -> None:
        assert self.round and self.round_row
        self.is_ending = True
        self.round.finish()
        self.collect_entries()
        self.close_round(self.round.scores())
        self.is_ending = False

    def close_round(self, scores: Sequence[Scored] = ()) -> None:
        """Leave the round as its journal has it, with or without scores."""
        assert self.round_row
        if self._is_in_table(self.round_row):
            self._counted_scores[self.round_row.plan_index] = scores
        if scores and self.is_graded_alone:
            self._newly_graded.append(self.round_row)
        self.rank(scores)
        self.round = None
        self.round_row.is_finished = True
        self._enter_phase(Phase.RESULTS)

    def rank(self, scores: Sequence[Scored]) -> None:
        apart = self.room.ranked_apart(self.seats.values())
        self.results = standings(scores, apart)
        counted = self._counted_scores
        self.table = class_table([counted[plan] for plan in sorted(counted)], apart)

    def update_places(self) -> set[str]:
        """Rank the running scores. Returns the traders whose place has changed."""
        assert self.round
        ranked = standings(self.round.scores(), self.room.ranked_apart(self.seats.values()))
        # Until the scores in a role differ, everyone in it would be told that they are first.
        spread = {each.score.role for each in ranked.values() if each.rank > 1}
        before = self.places
        self.places = {
            trader: (rank, out_of)
            for trader, (rank, out_of, score) in ranked.items()
            if score.role in spread
        }
        return {trader for trader, _place in before.items() ^ self.places.items()}

    def pass_time(self, real_ms: float) -> None:
        if self.round is None or self.is_paused:
            return
        was_briefing = self.is_briefing
        self.clock_ms += real_ms * self.rate
        self.has_changed |= was_briefing != self.is_briefing
        self.round.advance(int(self.clock_ms))
        if self.round.is_finished:
            self.end_round()
        elif not self.round.entries and self.round.now_ms - self._recorded_ms > MAX_UNRECORDED_MS:
            self.round.mark_time()

    def collect_entries(self, client_id: str = "") -> None:
        """Queue what the round has done for the journal. `client_id` names the last entry."""
        entries = self.round.take_entries() if self.round else []
        for entry in entries:
            self._unsaved_entries.append(
                journal.Row(client_id if entry is entries[-1] else "", entry)
            )
            self.changed_groups.add(entry.group)
            self._recorded_ms = entry.time_ms
        if client_id:
            self._count(entries[-1])

    def commit(self) -> None:
        """Store all changes in one transaction. After any error, load the room again."""
        self.collect_entries()
        values = self._owned_values()
        if values == self._stored and not (
            self._unsaved_seats or self._unsaved_entries or self._unsaved_rounds
        ):
            return
        with queued_transaction():
            hold(self.room.pk, self._epoch)
            if values != self._stored:
                Room.objects.filter(pk=self.room.pk).update(**values)
            if self._unsaved_seats:
                Seat.objects.bulk_update(self._unsaved_seats.values(), Seat.OWNED_FIELDS, 200)
            for earlier, entries in self._unsaved_rounds:
                earlier.save()
                journal.append(earlier, entries)
            if self.round_row is not None:
                if self.round_row.pk is None or values["phase"] != self._stored["phase"]:
                    self.round_row.save()
                journal.append(self.round_row, self._unsaved_entries)
            for played in self._newly_graded:
                assigned_round_finished.send(Room, room=self.room, played=played)
        self._stored, self._unsaved_seats, self._unsaved_entries = values, {}, []
        self._unsaved_rounds, self._newly_graded = [], []

    def _new_round(self, plan_index: int) -> Round:
        return Round(self.activity, plan_index, self.room.seed, has_private_ids=True)

    def _enter_phase(self, phase: Phase) -> None:
        self.room.phase = phase
        self.has_changed = True

    def _owned_values(self) -> dict[str, object]:
        return {name: getattr(self.room, name) for name in Room.OWNED_FIELDS}

    def _role_for(self, seat: Seat) -> str:
        if not seat.role:
            others = (other.role for other in self.seats.values() if not other.is_removed)
            self.change_seat(seat, role=next_role(self.activity, others))
        return seat.role

    def _count(self, entry: Entry) -> None:
        allowance = Allowance.of(entry.actor, entry.command)
        self.commands_given[allowance] += 1
        self.bytes_given[allowance] += len(msgspec.json.encode(entry.command))

    def _remember(self, client_id: str, entry: Entry) -> Entry:
        if client_id:
            self._count(entry)
            known = self.restored_commands[entry.actor]
            known[client_id] = entry
            if len(known) > REMEMBERED_IDS:
                del known[next(iter(known))]
        return entry

    def _is_in_table(self, round_row: RoomRound) -> bool:
        is_practice = self.activity.rounds[round_row.plan_index].practice
        return self.activity.ranking is Ranking.PLACES and not is_practice

    def _load_counted_scores(self) -> dict[int, Sequence[Scored]]:
        finished = self.room.rounds.filter(is_finished=True)
        latest = {row.plan_index: row for row in finished if self._is_in_table(row)}
        return {plan: journal.final_scores(self.room, row) for plan, row in latest.items()}

    def _restore(self, round_row: RoomRound) -> None:
        if round_row.is_finished:
            self.rank(journal.final_scores(self.room, round_row))
            return
        try:
            restored = self._new_round(round_row.plan_index)
            restored.restore(self._remember(*row) for row in journal.read(self.room, round_row))
        except Error:
            raise
        except Exception as error:
            # These commands ran once before, so a failure now means that the code has changed.
            log.warning("Room %s cannot go on with its round: %r", self.room, error)
            self.trouble = Trouble.RULES_CHANGED
            self.close_round()
            return
        self.round = restored
        self.clock_ms = self._recorded_ms = restored.now_ms
        # A solo room is unloaded whenever its student leaves, so a reload is no news there.
        if not self.room.is_solo:
            self.trouble = self.trouble or Trouble.RESTARTED
