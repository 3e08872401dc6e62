"""A room's orders, trades and scores as tables, and a round as a scenario file.

Headings and keywords are not translated, so that one script can read every class's files.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import chain
from typing import Any, Final

import msgspec
from django.utils.translation import gettext as _

from engines.messages import Wait
from engines.prices import to_seconds
from engines.scenario import write_scenario
from engines.scenario.reader import MAX_STEPS
from engines.scenario.syntax import MAX_FILE_BYTES
from engines.simulation.ledger import Ledger, TradeReader
from engines.simulation.messages import STAND_IN_LINE, Enter, Entry, Finish, Scored
from engines.simulation.records import standings
from engines.simulation.round import is_robot
from marketlab.debrief.replay.recording import Recording
from marketlab.debrief.replay.timeline import Replay
from marketlab.debrief.rounds import FinishedRound
from marketlab.kit.registry import live_market
from marketlab.kit.robots import robot_name
from marketlab.rooms import journal
from marketlab.rooms.models import JournalEntry, Room
from marketlab.rooms.seating import Declined
from marketlab.spreadsheets.writing import Sheet, Value, write_csv, write_xlsx

TABLES: Final = ("orders", "trades", "scores")
MAX_WORKBOOK_COMMANDS: Final = 100_000

Rows = Iterator[Sequence[Value]]


def table_file(room: Room, rounds: Sequence[FinishedRound], table: str) -> bytes:
    return write_csv(_Tables(room, rounds).sheets()[table])


def workbook(room: Room, rounds: Sequence[FinishedRound]) -> bytes:
    """Raises `Declined`."""
    commands = JournalEntry.objects.filter(round__in=[each.row for each in rounds]).count()
    if commands > MAX_WORKBOOK_COMMANDS:
        raise Declined(
            _(
                "A workbook holds up to %(limit)s commands, and this has %(count)s. "
                "Download one round at a time, or the CSV files, which have no limit."
            )
            % {"limit": f"{MAX_WORKBOOK_COMMANDS:,}", "count": f"{commands:,}"}
        )
    return write_xlsx(_Tables(room, rounds).sheets())


def scenario_file(room: Room, finished: FinishedRound, group: int) -> bytes:
    """Raises `Declined`."""
    recording = Recording(room, finished, group)
    too_long = Declined(
        _(
            "This round is too long for a scenario file, which holds %(steps)s steps and "
            "%(size)s MB. Its orders and trades are all in the CSV files."
        )
        % {"steps": f"{MAX_STEPS:,}", "size": MAX_FILE_BYTES // 10**6}
    )
    if len(recording.scenario.steps) > MAX_STEPS:
        raise too_long
    if not Replay(recording).is_faithful:
        raise Declined(
            _(
                "The market's rules have changed since this round was played, so a scenario file "
                "would not repeat it. The CSV files hold what happened."
            )
        )
    for indent in (2, 0):
        if len(content := write_scenario(recording.scenario, indent=indent)) <= MAX_FILE_BYTES:
            return content
    raise too_long


class _Tables:
    """The rows of each table, made lazily, so that asking for one does not build the others."""

    def __init__(self, room: Room, rounds: Sequence[FinishedRound]) -> None:
        self._room = room
        self._rounds = rounds
        self._names = {seat.trader: seat.nickname for seat in room.seats.all()}
        self._kinds = list(live_market(room.activity.market).score_labels)

    def sheets(self) -> dict[str, Sheet]:
        """A new column goes last, since people's scripts may read the others by place."""
        when = "round group seconds"
        orders = f"{when} trader name command id side quantity price refused details"
        orders += " title by_stand_in robot_name"
        trades = f"{when} price quantity true_value buyer buyer_name seller seller_name"
        trades += " buy_order sell_order venue title buyer_by_stand_in seller_by_stand_in"
        trades += " buyer_robot_name seller_robot_name"
        scores = "round title counts trader name is_robot role rank out_of position volume score"
        after_kinds = f"is_program {STAND_IN_LINE} took_part robot_name"
        return {
            "orders": Sheet(orders.split(), self._orders()),
            "trades": Sheet(trades.split(), self._trades()),
            "scores": Sheet([*scores.split(), *self._kinds, *after_kinds.split()], self._scores()),
        }

    def _entries(self, finished: FinishedRound) -> Iterator[Entry]:
        return (entry for _id, entry in journal.read(self._room, finished.row))

    def _who(self, trader: str) -> tuple[str, str]:
        return trader, self._names.get(trader, "")

    def _orders(self) -> Rows:
        for each in self._rounds:
            reader = TradeReader()
            for entry in self._entries(each):
                reader.trades_in(entry)  # only to follow the stand-ins
                if isinstance(entry.command, Wait | Enter | Finish):
                    continue
                rest: dict[str, Any] = msgspec.to_builtins(entry.command, builtin_types=(Decimal,))
                trader = rest.pop("trader", None) or entry.actor
                main = [rest.pop(key, None) for key in ("do", "id", "side", "quantity", "price")]
                refused = refusal.reason if (refusal := entry.refusal) else ""
                details = msgspec.json.encode(rest).decode() if rest else ""
                when = each.row.number, entry.group + 1, to_seconds(entry.time_ms)
                sender = int(entry.actor in reader.stood_in), _robot_name(entry.actor)
                yield (*when, *self._who(trader), *main, refused, details, each.title, *sender)

    def _trades(self) -> Rows:
        for each in self._rounds:
            reader = TradeReader()
            for trade in chain.from_iterable(map(reader.trades_in, self._entries(each))):
                parties = trade.buyer, trade.seller
                yield (
                    *(each.row.number, trade.group + 1, to_seconds(trade.time_ms)),
                    *(trade.price, trade.quantity, trade.value),
                    *self._who(trade.buyer),
                    *self._who(trade.seller),
                    *(trade.event.buy, trade.event.sell, trade.event.venue_name, each.title),
                    *(int(party in trade.stood_in) for party in parties),
                    *map(_robot_name, parties),
                )

    def _scores(self) -> Rows:
        seats = self._room.seats.all()
        apart = self._room.ranked_apart(seats)
        programs = {seat.trader for seat in seats if seat.is_program}
        for each in self._rounds:
            ledger = Ledger(self._entries(each))
            for trader, (rank, out_of, score) in standings(ledger.scores, apart).items():
                yield (
                    *(each.row.number, each.title, int(each.counts)),
                    *(*self._who(trader), int(is_robot(trader)), score.role),
                    *(rank, out_of, score.position, score.volume, score.total),
                    *(_line(score, kind) for kind in self._kinds),
                    *(int(trader in programs), _line(score, STAND_IN_LINE)),
                    *(int(trader in ledger.took_part), _robot_name(trader)),
                )


def _line(score: Scored, kind: str) -> Decimal:
    return sum((line.amount for line in score.lines if line.kind == kind), Decimal(0))


def _robot_name(trader: str) -> str:
    return robot_name(trader) if is_robot(trader) else ""
