"""One student's rounds. A report names no counterparty and holds nobody else's secrets."""

from collections import defaultdict
from decimal import Decimal
from statistics import median_low
from string import Template
from typing import Final, NamedTuple

from django.utils.translation import gettext as _

from engines.messages import Side
from engines.simulation.messages import Facts
from engines.simulation.records import Standing, standings
from marketlab.debrief import charts
from marketlab.debrief.digests import Recipe, digest
from marketlab.debrief.rounds import FinishedRound, Tally, fresh_game
from marketlab.kit.live import fill_sentence
from marketlab.kit.registry import live_market
from marketlab.kit.types import Context
from marketlab.rooms import journal
from marketlab.rooms.models import Room, Seat
from marketlab.rooms.scores import score_card
from marketlab.web.templatetags.parts import translated

MAX_TRADES_SHOWN: Final = 100
MAX_VALUE_POINTS: Final = 120


class OwnTrade(NamedTuple):
    """A student's side of a trade, with the true value of a share at that moment."""

    time_ms: int
    side: Side
    price: Decimal
    quantity: int
    value: Decimal

    @property
    def edge(self) -> Decimal:
        """How much better than the true value of that moment the trade was, in all."""
        return self.side.sign * (self.value - self.price) * self.quantity


class RoundSummary(NamedTuple):
    """How one student did in one round. It is stored as a digest."""

    facts: Facts
    standing: Standing
    median_score: Decimal
    """Among those in the same role."""
    trades: list[OwnTrade]
    """The first of them only, if there are many."""
    trade_count: int
    good_count: int
    """How many trades were at a better price than the true value."""
    edge: Decimal
    values: list[charts.Point]
    end_ms: int


async def summary_of(room: Room, finished: FinishedRound, seat: Seat) -> RoundSummary | None:
    """None if the seat has no score in that round. Raises `WorkRefused`."""
    # Ranks depend on which seats are programs. A seat never stops being one, so counting them is
    # enough to tell whether a stored summary is out of date.
    programs = await room.seats.filter(is_program=True).acount()
    ranking = f"{programs if room.ranks_programs_apart else 0} apart"
    recipe = Recipe("make_ledgers", make_summaries)
    return await digest(room, recipe, finished.row.number, seat.trader, RoundSummary, ranking)


def make_summaries(room: Room, number: int) -> dict[str, object]:
    """Every student's at once, because a whole class asks within the same few seconds."""
    tally = Tally(entry for _id, entry in journal.read(room, room.rounds.get(number=number)))
    trades = defaultdict(list)
    for _group, time_ms, trade, value in tally.trades:
        for trader, side in ((trade.buyer, Side.BUY), (trade.seller, Side.SELL)):
            trades[trader].append(OwnTrade(time_ms, side, trade.price, trade.quantity, value))
    medians = {
        role: median_low(score.total for score in tally.scores if score.role == role)
        for role in {score.role for score in tally.scores}
    }
    paths = {group: charts.thinned(path, MAX_VALUE_POINTS) for group, path in tally.values.items()}
    ranked = standings(tally.scores, room.ranked_apart(room.seats.all()))
    summaries: dict[str, object] = {}
    for trader in ranked.keys() & {seat.trader for seat in room.seats.all()}:
        (group, brief), own = tally.briefs[trader], trades[trader]
        summaries[trader] = RoundSummary(
            brief.facts,
            ranked[trader],
            medians[brief.role],
            own[:MAX_TRADES_SHOWN],
            len(own),
            sum(trade.edge > 0 for trade in own),
            sum((trade.edge for trade in own), Decimal(0)),
            paths[group],
            tally.end_ms,
        )
    return summaries


def section(room: Room, finished: FinishedRound, summary: RoundSummary) -> Context:
    """The context of one round of a report."""
    live = live_market(room.activity.market)
    words = live.words(fresh_game(room, finished.row).market.setup)
    role = room.activity.role_named(summary.standing.score.role)
    markers = (
        (Side.BUY, _("You bought"), "triangle-up"),
        (Side.SELL, _("You sold"), "triangle-down"),
    )
    marks = [
        charts.dots(name, points, color=f"var(--{side})", symbol=symbol, size=12)
        for side, name, symbol in markers
        if (points := [(each.time_ms, each.price) for each in summary.trades if each.side is side])
    ]
    levels = [each.price for each in summary.trades] + [value for _ms, value in summary.values]
    return {
        "round": finished,
        "plan": room.activity.rounds[finished.row.plan_index],
        "summary": summary,
        "role": role,
        "goal": Template(translated(role.goal)).safe_substitute(live.brief(summary.facts, words)),
        "card": score_card(summary.standing.score, live),
        "trades": [
            (each, fill_sentence(each.side, each.quantity, words.price(each.price)))
            for each in summary.trades
        ],
        "figure": charts.against_value(summary.values, summary.end_ms, marks, levels),
    }
