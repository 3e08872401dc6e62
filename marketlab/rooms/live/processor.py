"""Applies a room's messages and commits them. Everything here runs on the room's own thread."""

import logging
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Final

from django.db import Error, connection
from django.utils import translation
from django.utils.translation import gettext as _

from engines.errors import InputError
from engines.messages import Command, by_tag
from engines.simulation.messages import HOST, Announce, Entry, Extend, MoveValue
from engines.simulation.registry import game_for
from marketlab.kit.registry import live_market
from marketlab.rooms import limits
from marketlab.rooms.live.leases import Fenced
from marketlab.rooms.live.messages import (
    AddressedAnswer,
    AnswerBatch,
    Arrived,
    CommandSent,
    Left,
    Publication,
    ToOwner,
)
from marketlab.rooms.live.protocol import Answer, ClientKind, Clock
from marketlab.rooms.live.render.redraw import RedrawScheduler
from marketlab.rooms.live.state import instructions, tokens
from marketlab.rooms.live.state.absences import Absences
from marketlab.rooms.live.state.classroom import Allowance, Classroom, Trouble
from marketlab.rooms.live.state.commands import read_command
from marketlab.rooms.models import Seat
from marketlab.rooms.seating import Declined
from marketlab.web.errors import explain

# A longer gap means that the computer slept. Nobody could trade meanwhile, so no time passed.
MAX_STEP_MS: Final = 2_000
DATABASE_POLL_SECONDS: Final = 1.0

log = logging.getLogger(__name__)


class Refusal(Declined):
    """A refusal by the room, with a name that programs can read."""

    def __init__(self, reason: str, text: str) -> None:
        super().__init__(text)
        self.reason = reason


class CommandProcessor:
    """Checks each command, carries it out at most once, and answers it after the commit.

    It is synchronous and is given its clock, so tests drive it without an event loop.
    """

    def __init__(
        self, room_id: int, epoch: int, seconds: Callable[[], float] = time.monotonic
    ) -> None:
        self._room_id = room_id
        self._seconds = seconds
        self._epoch = epoch
        self.classroom = Classroom(room_id, self._epoch)
        self._redraws = RedrawScheduler(self.classroom, seconds)
        self._absences = Absences(seconds)
        self._last_step = self._polled_at = seconds()
        # Stamps count from the wall clock at load, so any that an earlier owner gave out are lower.
        self._stamp_offset = time.time() - seconds()
        self._loaded_stamp = self._stamp()
        # Recent answers, by seat and then by command id. Refusals are kept too, so that a command
        # that was reported as lost cannot turn up later and be carried out.
        self._answers: defaultdict[int, dict[str, Answer]] = defaultdict(dict)
        self._uncommitted: dict[tuple[int, str], Answer] = {}

        market = self.classroom.activity.market
        game = game_for(market)
        self._live = live_market(market)
        self._levers: tuple[type[Command], ...] = (*game.levers, MoveValue, Announce, Extend)
        trading = [kind for kinds in game.roles.values() for kind in kinds]
        solo = instructions.CLOCK_INSTRUCTIONS if self.classroom.room.is_solo else ()
        self._allowed_commands = {
            ClientKind.SEAT: by_tag((*trading, *solo, *tokens.TOKEN_COMMANDS)),
            ClientKind.PROGRAM: by_tag(trading),
            ClientKind.CONSOLE: by_tag((*instructions.INSTRUCTIONS, *self._levers)),
        }

    def process(self, messages: Sequence[ToOwner]) -> AnswerBatch:
        """Move the clock, apply the messages and commit.

        If anything fails, none of the batch happened, and the room pauses. Raises `Fenced`.
        """
        for message in messages:
            if isinstance(message, Arrived | Left):
                self._redraws.note(message)
        sent = [message for message in messages if isinstance(message, CommandSent)]
        try:
            self._poll_database()
            self._pass_time()
            answers = [answer for message in messages for answer in self._apply(message)]
            self._absences.check(self.classroom, self._redraws.subscribers)
            self.classroom.commit()
        except Fenced:
            raise
        except Exception as error:
            self._halt(error)
            return AnswerBatch([self._not_saved(each) for each in sent])
        self._keep_answers()
        return AnswerBatch(
            answers, self._redraws.draw_for_senders(each.subscriber for each in sent)
        )

    def publish(self, rooms: int = 1) -> Publication:
        classroom = self.classroom
        ends_ms = classroom.round.length_ms if classroom.round else 0
        clock = Clock(
            self._stamp(), classroom.round_number, int(classroom.clock_ms), ends_ms, classroom.rate
        )
        return self._redraws.draw_tick(clock, rooms)

    def _stamp(self) -> int:
        return int((self._seconds() + self._stamp_offset) * 1000)

    def _poll_database(self) -> None:
        """Notice seats that the join page has added, and a room that was deleted or taken over."""
        if self._seconds() - self._polled_at >= DATABASE_POLL_SECONDS:
            self._polled_at = self._seconds()
            self.classroom.check_ownership()
            self.classroom.load_new_seats()

    def _keep_answers(self) -> None:
        for (seat, client_id), answer in self._uncommitted.items():
            known = self._answers[seat]
            known[client_id] = answer
            if len(known) > limits.REMEMBERED_IDS:
                del known[next(iter(known))]
        self._uncommitted.clear()

    def _pass_time(self) -> None:
        now = self._seconds()
        elapsed_ms, self._last_step = (now - self._last_step) * 1000, now
        classroom = self.classroom
        if classroom.room.is_solo and classroom.rate and not self._redraws.subscribers:
            classroom.is_paused = classroom.has_changed = True
        classroom.pass_time(min(elapsed_ms, MAX_STEP_MS))
        classroom.collect_entries()

    def _halt(self, error: Exception) -> None:
        """Go back to the last commit, paused."""
        log.error("Room %s is paused after an error", self.classroom.room, exc_info=error)
        connection.close_if_unusable_or_obsolete()
        trouble = Trouble.WRITE_FAILED if isinstance(error, Error) else Trouble.FAULT
        # An instructor gets out of a fault by ending the round. If that fails too, the round is
        # closed without scores, or the room could never go on.
        is_stuck = self.classroom.is_ending and self.classroom.trouble is trouble is Trouble.FAULT
        self.classroom = Classroom(self._room_id, self._epoch, trouble)
        if is_stuck:
            self.classroom.close_round()
            self.classroom.trouble = Trouble.ABANDONED
        self._redraws.set_classroom(self.classroom)
        self._uncommitted.clear()

    def _not_saved(self, sent: CommandSent) -> AddressedAnswer:
        if earlier := self._answers[sent.subscriber.seat].get(sent.id):
            return AddressedAnswer(sent.connection, earlier)
        with translation.override(sent.subscriber.language):
            # The database may have committed and then lost the connection before saying so.
            if entry := self._journalled(sent):
                return AddressedAnswer(sent.connection, self._answer_from(sent.id, entry))
            text = _("That did not go through, and the room has paused. Nothing earlier is lost.")
        return AddressedAnswer(sent.connection, Answer(sent.id, False, text, "room_halted"))

    def _apply(self, message: ToOwner) -> list[AddressedAnswer]:
        number = message.subscriber.seat
        if (
            isinstance(message, Arrived)
            and number
            and (seat := self.classroom.seat_numbered(number))
        ):
            self.classroom.let_in(seat)
            self._absences.note_present(self.classroom, seat)
        if not isinstance(message, CommandSent):
            return []
        key = (number, message.id)
        if earlier := self._uncommitted.get(key) or self._answers[number].get(message.id):
            return [AddressedAnswer(message.connection, earlier)]
        with translation.override(message.subscriber.language):
            try:
                answer = self._answer(message)
            except InputError as error:
                answer = Answer(message.id, False, explain(error), "malformed")
            except Declined as declined:
                answer = Answer(message.id, False, str(declined), declined.reason)
        self._uncommitted[key] = answer
        return [AddressedAnswer(message.connection, answer)]

    def _answer(self, sent: CommandSent) -> Answer:
        classroom = self.classroom
        if sent.subscriber.kind not in self._allowed_commands:
            raise Refusal("read_only", _("This screen only shows the market."))
        seat = classroom.seat_numbered(sent.subscriber.seat) if sent.subscriber.seat else None
        if entry := self._journalled(sent):
            return self._answer_from(sent.id, entry)
        if sent.subscriber.seat and (seat is None or seat.is_removed):
            raise Refusal("removed", _("Your instructor has removed you from this room."))
        is_program = sent.subscriber.kind is ClientKind.PROGRAM
        if is_program and not tokens.is_current(classroom, sent.subscriber):
            raise Refusal("revoked", _("The token no longer works."))
        # An earlier owner may have carried it out, and only a running round's journal would say.
        if sent.stamp < self._loaded_stamp:
            raise Refusal("restarted", _("The room restarted just then. Check the screen first."))
        if sent.is_repeat or not 0 <= self._stamp() - sent.stamp <= limits.COMMAND_LIFE_MS:
            raise Refusal("too_old", _("That did not arrive in time, so it was not carried out."))
        if sent.round != classroom.round_number:
            raise Refusal("other_round", _("That was meant for another round."))
        client = sent.subscriber.kind
        allowed = self._allowed_commands[client]
        command = read_command(sent.command, allowed, is_typed=client is not ClientKind.PROGRAM)
        if isinstance(command, instructions.INSTRUCTIONS):
            return Answer(sent.id, True, instructions.carry_out(classroom, command))
        if seat and isinstance(command, tokens.TOKEN_COMMANDS):
            return tokens.change_token(classroom, seat, sent.id, command)
        entry = self._trade(seat, command) if seat else self._pull_lever(command)
        if seat and is_program and not seat.is_program:
            classroom.change_seat(seat, is_program=True)
        classroom.collect_entries(sent.id)
        return self._answer_from(sent.id, entry)

    def _journalled(self, sent: CommandSent) -> Entry | None:
        """The command's entry, if it was made before the room was last loaded."""
        seat = self.classroom.seats.get(sent.subscriber.seat)
        known = self.classroom.restored_commands[seat.trader if seat else HOST]
        return known.get(sent.id) if self.classroom.round else None

    def _trade(self, seat: Seat, command: Command) -> Entry:
        classroom, trader = self.classroom, seat.trader
        if classroom.round is None or trader not in classroom.round.group_of:
            raise Refusal("no_round", _("No round is running."))
        if classroom.is_paused:
            raise Refusal("paused", _("The market is paused. Try again when the clock runs."))
        if classroom.is_briefing:
            raise Refusal("briefing", _("Trading has not opened yet. Read your brief first."))
        allowance = Allowance.of(trader, command)
        if (
            classroom.commands_given[allowance] >= limits.MAX_COMMANDS_PER_ROUND
            or classroom.bytes_given[allowance] >= limits.MAX_COMMAND_BYTES_PER_ROUND
        ):
            text = _("You have reached a round's limit of %(count)s commands or %(size)s MB.") % {
                "count": f"{limits.MAX_COMMANDS_PER_ROUND:,}",
                "size": limits.MAX_COMMAND_BYTES_PER_ROUND // 10**6,
            }
            raise Refusal("too_many", text)
        self._absences.note_present(classroom, seat)
        return classroom.round.act(trader, command)

    def _pull_lever(self, command: Command) -> Entry:
        playing = instructions.running_round(self.classroom)
        self.classroom.has_changed |= isinstance(command, Extend)
        return [playing.give(group, HOST, command) for group in range(len(playing.games))][-1]

    def _answer_from(self, client_id: str, entry: Entry) -> Answer:
        assert self.classroom.round is not None
        try:
            text = self._live.answer(entry, self.classroom.round.games[entry.group])
        except Exception:  # a missing sentence must not stop the trading
            log.exception("Room %s has no words for %s", self.classroom.room, entry)
            text = _("The market refused that.") if entry.refusal else _("Done.")
        if refusal := entry.refusal:
            return Answer(client_id, False, text, refusal.reason)
        return Answer(client_id, True, text, order=entry.command.named_id or "")
