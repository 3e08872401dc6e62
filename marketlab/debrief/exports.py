"""A room's orders, trades and scores as tables, and a round as a scenario file.

Headings and keywords are not translated, so that one script can read every class's files.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, Final

import msgspec
from django.utils.translation import gettext as _

from engines.messages import Traded, Wait
from engines.prices import to_seconds
from engines.scenario import write_scenario
from engines.scenario.reader import MAX_STEPS
from engines.scenario.syntax import MAX_FILE_BYTES
from engines.simulation.messages import Booked, Enter, Entry, Finish, ValueMoved
from engines.simulation.records import standings
from engines.simulation.round import is_robot
from marketlab.debrief.replay.recording import Recording
from marketlab.debrief.replay.timeline import Replay
from marketlab.debrief.rounds import FinishedRound
from marketlab.kit.registry import live_market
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
        when = "round group seconds"
        orders = f"{when} trader name command id side quantity price refused details"
        trades = f"{when} price quantity true_value buyer buyer_name seller seller_name"
        scores = "round title counts trader name is_robot role rank out_of position volume score"
        return {
            "orders": Sheet(orders.split(), self._orders()),
            "trades": Sheet([*trades.split(), "buy_order", "sell_order", "venue"], self._trades()),
            "scores": Sheet([*scores.split(), *self._kinds, "is_program"], self._scores()),
        }

    def _entries(self) -> Iterator[tuple[tuple[Value, ...], Entry]]:
        for each in self._rounds:
            for _id, entry in journal.read(self._room, each.row):
                yield (each.row.number, entry.group + 1, to_seconds(entry.time_ms)), entry

    def _who(self, trader: str) -> tuple[str, str]:
        return trader, self._names.get(trader, "")

    def _orders(self) -> Rows:
        for when, entry in self._entries():
            if isinstance(entry.command, Wait | Enter | Finish):
                continue
            rest: dict[str, Any] = msgspec.to_builtins(entry.command, builtin_types=(Decimal,))
            trader = rest.pop("trader", None) or entry.actor
            main = [rest.pop(key, None) for key in ("do", "id", "side", "quantity", "price")]
            refused = refusal.reason if (refusal := entry.refusal) else ""
            details = msgspec.json.encode(rest).decode() if rest else ""
            yield (*when, *self._who(trader), *main, refused, details)

    def _trades(self) -> Rows:
        values = {}
        for when, entry in self._entries():
            prints = (event for event in entry.events if isinstance(event, Traded))
            booked = [event for event in entry.events if isinstance(event, Booked)][::-1]
            for event in entry.events:
                if isinstance(event, ValueMoved):
                    values[entry.group] = event.value
            for trade in prints:
                price_and_size = trade.price, trade.quantity
                # A trade with oneself was never booked, and has no parties here.
                is_booked = booked and (booked[-1].price, booked[-1].quantity) == price_and_size
                buyer, seller = (booked[-1].buyer, booked.pop().seller) if is_booked else ("", "")
                parties = (*self._who(buyer), *self._who(seller), trade.buy, trade.sell)
                venue = trade.venue_name
                yield (*when, *price_and_size, values.get(entry.group), *parties, venue)

    def _scores(self) -> Rows:
        seats = self._room.seats.all()
        apart = self._room.ranked_apart(seats)
        programs = {seat.trader for seat in seats if seat.is_program}
        for each in self._rounds:
            which = each.row.number, each.title, int(each.counts)
            ranked = standings(journal.final_scores(self._room, each.row), apart)
            for trader, (rank, out_of, score) in ranked.items():
                who = (*self._who(trader), int(is_robot(trader)), score.role)
                lines = [
                    sum(line.amount for line in score.lines if line.kind == kind)
                    for kind in self._kinds
                ]
                result = (rank, out_of, score.position, score.volume, score.total)
                yield (*which, *who, *result, *lines, int(trader in programs))
