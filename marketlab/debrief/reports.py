"""One student's rounds. A report names no counterparty and holds nobody else's secrets."""

from collections import defaultdict
from decimal import Decimal
from statistics import median_low
from string import Template
from typing import Any, Final, NamedTuple

from django.utils.translation import gettext as _

from engines.messages import Side
from engines.simulation.messages import Facts
from engines.simulation.records import Standing, standings
from marketlab.debrief import drawing
from marketlab.debrief.digests import digest
from marketlab.debrief.rounds import Finished, Tally, fresh_game
from marketlab.kit.live import fill_sentence
from marketlab.kit.registry import live_market
from marketlab.rooms import journal
from marketlab.rooms.models import Room, Seat
from marketlab.rooms.scores import score_card
from marketlab.web.templatetags.parts import translated

MAX_TRADES_SHOWN: Final = 100
MAX_VALUE_POINTS: Final = 120


class OwnTrade(NamedTuple):
    time_ms: int
    side: Side
    price: Decimal
    quantity: int
    value: Decimal

    @property
    def edge(self) -> Decimal:
        """How much better than the true value of that moment the trade was, in all."""
        return self.side.sign * (self.value - self.price) * self.quantity


class Ledger(NamedTuple):
    facts: Facts
    standing: Standing
    middle_score: Decimal
    trades: list[OwnTrade]
    trade_count: int
    good_count: int
    edge: Decimal
    values: list[drawing.Point]
    end_ms: int


async def ledger_of(room: Room, finished: Finished, seat: Seat) -> Ledger | None:
    """None if the seat has no score in that round. Raises `WorkRefused`."""
    # A seat never stops being a program, so their number says which they are.
    programs = await room.seats.filter(is_program=True).acount()
    ranking = f"{programs if room.ranks_programs_apart else 0} apart"
    return await digest(room, make_ledgers, finished.row.number, seat.trader, Ledger, ranking)


def make_ledgers(room: Room, number: int) -> dict[str, object]:
    """Every student's at once, because a whole class asks within the same few seconds."""
    tally = Tally(entry for _id, entry in journal.read(room, room.rounds.get(number=number)))
    trades = defaultdict(list)
    for _group, time_ms, trade, value in tally.deals:
        for trader, side in ((trade.buyer, Side.BUY), (trade.seller, Side.SELL)):
            trades[trader].append(OwnTrade(time_ms, side, trade.price, trade.quantity, value))
    middles = {
        role: median_low(score.total for score in tally.scores if score.role == role)
        for role in {score.role for score in tally.scores}
    }
    paths = {group: drawing.thinned(path, MAX_VALUE_POINTS) for group, path in tally.values.items()}
    ranked = standings(tally.scores, room.ranked_apart(room.seats.all()))
    ledgers: dict[str, object] = {}
    for trader in ranked.keys() & {seat.trader for seat in room.seats.all()}:
        (group, brief), own = tally.briefs[trader], trades[trader]
        ledgers[trader] = Ledger(
            brief.facts,
            ranked[trader],
            middles[brief.role],
            own[:MAX_TRADES_SHOWN],
            len(own),
            sum(trade.edge > 0 for trade in own),
            sum((trade.edge for trade in own), Decimal(0)),
            paths[group],
            tally.end_ms,
        )
    return ledgers


def chapter(room: Room, finished: Finished, ledger: Ledger) -> dict[str, Any]:
    """The context of one round of a report."""
    live = live_market(room.activity.market)
    words = live.words(fresh_game(room, finished.row).market.setup)
    role = room.activity.role_named(ledger.standing.score.role)
    looks = (
        (Side.BUY, _("You bought"), "triangle-up"),
        (Side.SELL, _("You sold"), "triangle-down"),
    )
    marks = [
        drawing.dots(name, points, color=f"var(--{side})", symbol=symbol, size=12)
        for side, name, symbol in looks
        if (points := [(each.time_ms, each.price) for each in ledger.trades if each.side is side])
    ]
    levels = [each.price for each in ledger.trades] + [value for _ms, value in ledger.values]
    return {
        "round": finished,
        "plan": room.activity.rounds[finished.row.plan_index],
        "ledger": ledger,
        "role": role,
        "goal": Template(translated(role.goal)).safe_substitute(live.brief(ledger.facts, words)),
        "card": score_card(ledger.standing.score, live),
        "trades": [
            (each, fill_sentence(each.side, each.quantity, words.price(each.price)))
            for each in ledger.trades
        ],
        "figure": drawing.against_value(ledger.values, ledger.end_ms, marks, levels),
    }
