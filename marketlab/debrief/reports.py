"""One student's rounds. A report names no counterparty and holds nobody else's secrets."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from statistics import median_low
from string import Template
from typing import Final, NamedTuple

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from engines.messages import Side
from engines.simulation.ledger import Ledger, Stretch
from engines.simulation.messages import Facts
from engines.simulation.records import PlayedRound, Standing, standings
from marketlab.debrief import charts
from marketlab.debrief.digests import Recipe, digest
from marketlab.debrief.faults import from_market
from marketlab.debrief.leaderboard import Place, class_places
from marketlab.debrief.rounds import FinishedRound, finished_rounds, fresh_game
from marketlab.debrief.score_paths import score_paths
from marketlab.kit.live import Decision, LiveMarket, fill_sentence
from marketlab.kit.narrator import shares
from marketlab.kit.registry import live_market
from marketlab.kit.types import Context
from marketlab.rooms import journal
from marketlab.rooms.models import Room, Seat
from marketlab.rooms.scores import place_among, score_card
from marketlab.web.templatetags.parts import translated

MAX_COMMANDS_REVIEWED: Final = 100_000
"""A longer round is not run again or searched for decisions, since a class is waiting."""
MAX_TRADES_SHOWN: Final = 100
MAX_VALUE_POINTS: Final = 120


class OwnTrade(NamedTuple):
    """A student's side of a trade, with the true value of a share at that moment."""

    time_ms: int
    side: Side
    price: Decimal
    quantity: int
    value: Decimal
    by_stand_in: bool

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
    own_count: int
    good_count: int
    """How many they made themselves, and how many of those beat the true value."""
    values: list[charts.Point]
    end_ms: int
    took_part: bool
    stand_ins: list[Stretch]
    score_path: list[charts.Point]
    """Empty if the round could not be run again."""
    is_reviewed: bool
    """Whether the round was searched for costly decisions."""
    decision: Decision | None


async def summary_of(room: Room, finished: FinishedRound, seat: Seat) -> RoundSummary | None:
    """None if the seat has no score in that round. Raises `WorkRefused`."""
    variant = f"{await _ranking(room)} {get_language()}"
    recipe = Recipe("make_summaries", make_summaries)
    return await digest(room, recipe, finished.row.number, seat.trader, RoundSummary, variant)


async def class_place_of(room: Room, last: FinishedRound, seat: Seat) -> Place | None:
    """Over the rounds that count, up to `last`. Raises `WorkRefused`."""
    recipe = Recipe("make_places", make_places)
    return await digest(room, recipe, last.row.number, seat.trader, Place, await _ranking(room))


async def _ranking(room: Room) -> str:
    # Ranks depend on which seats are programs. A seat never stops being one, so counting them is
    # enough to tell whether a stored rank is out of date.
    programs = await room.seats.filter(is_program=True).acount()
    return f"{programs if room.ranks_programs_apart else 0} apart"


def make_places(room: Room, last_number: int) -> dict[str, object]:
    rounds = [
        journal.final_scores(room, each.row)
        for each in finished_rounds(room)
        if each.counts and each.row.number <= last_number
    ]
    return dict(class_places(room, rounds, room.seats.all()))


def make_summaries(room: Room, number: int) -> dict[str, object]:
    """Every student's at once, because a whole class asks within the same few seconds."""
    row = room.rounds.get(number=number)
    paths: dict[str, list[charts.Point]] = {}
    decisions = None
    if row.entries.count() > MAX_COMMANDS_REVIEWED:
        ledger = Ledger(entry for _id, entry in journal.read(room, row))
    else:
        played = journal.played_round(room, row)
        ledger = played.ledger
        if ledger.scores:
            paths = from_market(partial(score_paths, played, room.seed), paths)
            decisions = from_market(partial(_own_decisions, played), None)
    trades = _own_trades(ledger)
    medians = {
        role: median_low(score.total for score in ledger.scores if score.role == role)
        for role in {score.role for score in ledger.scores}
    }
    values = {
        group: charts.thinned(path, MAX_VALUE_POINTS) for group, path in ledger.values.items()
    }
    ranked = standings(ledger.scores, room.ranked_apart(room.seats.all()))
    summaries: dict[str, object] = {}
    for trader in ranked.keys() & ledger.students:
        brief = ledger.briefs[trader]
        own = [trade for trade in trades[trader] if not trade.by_stand_in]
        summaries[trader] = RoundSummary(
            facts=brief.facts,
            standing=ranked[trader],
            median_score=medians[brief.role],
            trades=trades[trader][:MAX_TRADES_SHOWN],
            trade_count=len(trades[trader]),
            own_count=len(own),
            good_count=sum(trade.edge > 0 for trade in own),
            values=values[ledger.group_of[trader]],
            end_ms=ledger.end_ms,
            took_part=trader in ledger.took_part,
            stand_ins=ledger.stand_ins.get(trader, []),
            score_path=paths.get(trader, []),
            is_reviewed=decisions is not None,
            decision=decisions.get(trader) if decisions else None,
        )
    return summaries


def _own_trades(ledger: Ledger) -> defaultdict[str, list[OwnTrade]]:
    trades = defaultdict(list)
    for each in ledger.trades:
        if each.buyer != each.seller:  # a trade with oneself is not scored
            for trader, side in ((each.buyer, Side.BUY), (each.seller, Side.SELL)):
                terms = each.price, each.quantity, each.value
                trades[trader].append(OwnTrade(each.time_ms, side, *terms, trader in each.stood_in))
    return trades


def _own_decisions(played: PlayedRound) -> dict[str, Decision] | None:
    """Without any that fell to a stand-in. None if the market does not look for them."""
    live, ledger = live_market(played.activity.market), played.ledger
    if type(live).costliest_decisions is LiveMarket.costliest_decisions:
        return None
    return {
        trader: decision
        for trader, decision in live.costliest_decisions(played).items()
        if decision.cost > 0
        and not ledger.was_stood_in(trader, decision.time_ms)
        and (trader in ledger.took_part or trader not in ledger.stand_ins)
    }


def costliest(summaries: Sequence[tuple[FinishedRound, RoundSummary]]) -> Context | None:
    """The top of a report: of the rounds that count, or of practice if there is nothing else."""
    counted = [each for each in summaries if each[0].counts] or summaries
    reviewed = [(finished, summary) for finished, summary in counted if summary.is_reviewed]
    if not reviewed:
        return None
    decisions = [(each, summary.decision) for each, summary in reviewed if summary.decision]
    finished, decision = max(decisions, key=lambda each: each[1].cost, default=(None, None))
    took_part = any(summary.took_part for _finished, summary in reviewed)
    return {"round": finished, "decision": decision, "took_part": took_part}


def section(room: Room, finished: FinishedRound, summary: RoundSummary) -> Context:
    """The context of one round of a report."""
    live = live_market(room.activity.market)
    words = live.words(fresh_game(room, finished.row).market.setup)
    role = room.activity.role_named(summary.standing.score.role)
    markers = (
        (Side.BUY, _("You bought"), "triangle-up"),
        (Side.SELL, _("You sold"), "triangle-down"),
    )
    own = [trade for trade in summary.trades if not trade.by_stand_in]
    marks = [
        charts.dots(name, points, color=f"var(--{side})", symbol=symbol, size=12)
        for side, name, symbol in markers
        if (points := [(each.time_ms, each.price) for each in own if each.side is side])
    ]
    if points := [(each.time_ms, each.price) for each in summary.trades if each.by_stand_in]:
        marks.append(charts.dots(_("Stand-in"), points, color="var(--muted)", size=9))
    levels = [each.price for each in summary.trades] + [value for _ms, value in summary.values]
    decision_ms = summary.decision.time_ms if summary.decision else None
    return {
        "round": finished,
        "plan": room.activity.rounds[finished.row.plan_index],
        "summary": summary,
        "role": role,
        "goal": Template(translated(role.goal)).safe_substitute(live.brief(summary.facts, words)),
        "card": score_card(summary.standing.score, live),
        "place": place_among(*summary.standing[:2]),
        "trades": [(each, _told(each, words.price(each.price))) for each in summary.trades],
        "figure": charts.against_value(summary.values, summary.end_ms, marks, levels),
        "score_figure": summary.score_path
        and charts.score_over_time(summary.score_path, summary.stand_ins, decision_ms),
    }


def _told(trade: OwnTrade, price: str) -> str:
    if not trade.by_stand_in:
        return fill_sentence(trade.side, trade.quantity, price)
    facts = {"shares": shares(trade.quantity), "price": price}
    if trade.side is Side.BUY:
        return _("A stand-in bought %(shares)s at %(price)s.") % facts
    return _("A stand-in sold %(shares)s at %(price)s.") % facts
