"""A debrief's slides, in order."""

from collections.abc import Sequence
from functools import partial
from typing import Final, NamedTuple

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from engines.simulation.contest import Finding
from engines.simulation.messages import Scored
from engines.simulation.records import PlayedRound
from marketlab.debrief import charts, common_slides, leaderboard, usual
from marketlab.debrief.circumstances import circumstances
from marketlab.debrief.digests import Recipe, digest
from marketlab.debrief.faults import from_market
from marketlab.debrief.pairs import Pair, unusual_pairs
from marketlab.debrief.replay import player
from marketlab.debrief.rounds import finished_rounds
from marketlab.kit.live import LiveMarket
from marketlab.kit.registry import live_market
from marketlab.kit.slides import Exhibit, Slide, Table
from marketlab.rooms import journal
from marketlab.rooms.models import Room

MAX_TABLE_ROWS: Final = 60


class Deck(NamedTuple):
    """What can be stored of a debrief. It holds no nickname, since those can change."""

    own_slides: list[Slide]
    """The market's. They come first, or the chart of prices would answer their questions."""
    common_slides: list[Slide]
    titles: list[str]
    plans: list[int]
    scores: list[list[Scored]]
    """These three are of the same rounds, in the order played."""
    students: int
    findings: list[Finding]
    circumstances: list[str]
    pairs: list[Pair]
    """These two are for the instructor alone."""


async def deck_of(room: Room) -> Deck | None:
    """None until a round has been scored. Raises `WorkRefused`."""
    last = await room.rounds.filter(is_finished=True).alast()
    if last is None:
        return None
    recipe = Recipe("make_deck", make_deck)
    return await digest(room, recipe, last.number, "deck", Deck, get_language() or "")


async def usual_of(room: Room, deck: Deck) -> usual.Usual | None:
    """Raises `WorkRefused`."""
    return await usual.usual_for(room, sorted(deck.plans), deck.students) if deck.findings else None


async def slides_of(room: Room, *, shows_names: bool) -> list[Slide]:
    """Empty until a round has been scored. Raises `WorkRefused`."""
    if (deck := await deck_of(room)) is None:
        return []
    slides, live = list(deck.own_slides), live_market(room.activity.market)
    if (simulated := await usual_of(room, deck)) and (
        comparisons := usual.compare(deck.findings, simulated, live)
    ):
        slides.append(usual.slide(list(comparisons.values()), simulated))
    seats = [seat async for seat in room.seats.all()]
    last = leaderboard.slide(room, deck.scores, deck.titles, seats, shows_names)
    return [*slides, *deck.common_slides, last]


def make_deck(room: Room, last_number: int) -> dict[str, object]:
    player.forget()  # frees the memory of any replay that this worker has kept
    live = live_market(room.activity.market)
    finished = [each for each in finished_rounds(room) if each.row.number <= last_number]
    plans = room.activity.rounds
    compared = [each for each in finished if not plans[each.row.plan_index].practice] or finished
    latest = {each.row.plan_index: each for each in compared}
    measured, featured, journals = [], [], {}
    for each in compared:
        is_latest = latest[each.row.plan_index] is each
        if not is_latest and each not in compared[-common_slides.MAX_COLUMNS :]:
            continue
        played = journal.played_round(room, each.row)
        if not played.ledger.scores:  # an upgrade or a fault ended it unscored
            continue
        measures: dict[str, str] = from_market(partial(live.measures, played), {})
        measured.append(result := common_slides.MeasuredRound(each.title, played.ledger, measures))
        if is_latest:
            featured.append(result)
            journals[each] = played
    if not featured:
        return {}
    in_order = sorted(journals.values(), key=lambda played: played.index)
    own: list[Slide] = from_market(partial(live.slides, in_order), [])
    wanted, common = live.common_slides(room.activity), []
    if "prices" in wanted:
        common += common_slides.prices(featured, live)
    if "gains" in wanted:
        common.append(common_slides.gains(featured, room.activity, live))
    if "rounds" in wanted:
        common.append(common_slides.side_by_side(measured))
    ledgers = [each.ledger for each in featured]
    deck = Deck(
        [_bounded(slide) for slide in own],
        [_bounded(slide) for slide in common],
        [each.title for each in featured],
        [played.index for played in journals.values()],
        [ledger.scores for ledger in ledgers],
        max(len(ledger.students) for ledger in ledgers),
        from_market(partial(_findings, live, in_order), []),
        circumstances(room, journals),
        unusual_pairs(in_order),
    )
    return {"deck": deck}


def _findings(live: LiveMarket, rounds: Sequence[PlayedRound]) -> list[Finding]:
    if live.contest is None or rounds[0].plan.practice:
        return []
    return [
        Finding(name, float(figure), bool(holds))
        for name, figure, holds in live.contest.findings(rounds)
        if name in live.finding_words
    ]


def _bounded(slide: Slide) -> Slide:
    exhibits = [
        Exhibit(title, _shortened(table), chart and charts.bounded(chart))
        for title, table, chart in slide.exhibits
    ]
    return slide._replace(exhibits=exhibits)


def _shortened(table: Table) -> Table:
    rows = [[str(cell) for cell in row] for row in table.rows[:MAX_TABLE_ROWS]]
    if (more := len(table.rows) - len(rows)) > 0:
        rows.append([_("And %(count)s more") % {"count": f"{more:,}"}])
    return Table(table.headings, rows)
