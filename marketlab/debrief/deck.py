"""A debrief's slides, in order."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from typing import Final, NamedTuple

import msgspec
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from engines.simulation.messages import Scored
from engines.simulation.records import PlayedRound, standings
from marketlab.debrief import charts, common_slides
from marketlab.debrief.digests import Recipe, digest
from marketlab.debrief.replay import player
from marketlab.debrief.rounds import Tally, finished_rounds
from marketlab.kit.live import LiveMarket
from marketlab.kit.registry import live_market
from marketlab.kit.slides import Exhibit, Slide, Table
from marketlab.rooms import journal
from marketlab.rooms.models import Room, Seat
from marketlab.rooms.scores import leaderboards

MAX_TABLE_ROWS: Final = 60

log = logging.getLogger(__name__)


class Deck(NamedTuple):
    """The slides that can be stored. The leaderboard has names, so it is made for each request."""

    slides: list[Slide]
    totals: list[Scored]
    """Each trader's score in each role that they played, over the rounds in `titles`."""
    titles: list[str]


async def slides_of(room: Room, *, shows_names: bool) -> list[Slide]:
    """Empty until a round has been scored. Raises `WorkRefused`."""
    last = await room.rounds.filter(is_finished=True).alast()
    if last is None:
        return []
    recipe = Recipe("make_deck", make_deck)
    deck = await digest(room, recipe, last.number, "deck", Deck, get_language() or "")
    if deck is None:
        return []
    seats = [seat async for seat in room.seats.filter(is_removed=False)]
    return [*deck.slides, _leaderboard(room, deck, seats, shows_names)]


def make_deck(room: Room, last_number: int) -> dict[str, object]:
    player.forget()  # frees the memory of any replay that this worker has kept
    live = live_market(room.activity.market)
    finished = [each for each in finished_rounds(room) if each.row.number <= last_number]
    plans = room.activity.rounds
    compared = [each for each in finished if not plans[each.row.plan_index].practice] or finished
    latest = {each.row.plan_index: each for each in compared}
    measured, featured, journals = [], [], []
    for each in compared:
        is_latest = latest[each.row.plan_index] is each
        if not is_latest and each not in compared[-common_slides.MAX_COLUMNS :]:
            continue
        played = journal.played_round(room, each.row)
        tally = Tally(played.entries)
        if not tally.scores:  # an upgrade or a fault ended it unscored
            continue
        result = common_slides.MeasuredRound(each.title, tally, _measures(live, played))
        measured.append(result)
        if is_latest:
            featured.append(result)
            journals.append(played)
    if not featured:
        return {}
    slides = [
        # The market's own come first, or the chart of prices would answer their questions.
        *_market_slides(live, sorted(journals, key=lambda played: played.index)),
        *common_slides.prices(featured, live),
        common_slides.gains(featured, room.activity, live),
        common_slides.side_by_side(measured),
    ]
    titles = [each.title for each in featured]
    return {"deck": Deck([_bounded(slide) for slide in slides], _totals(featured), titles)}


# A fault in one market's figures must not leave a class with no debrief at all.
def _measures(live: LiveMarket, played: PlayedRound) -> dict[str, str]:
    try:
        return live.measures(played)
    except (ArithmeticError, LookupError, ValueError):
        log.exception("A round of %s could not be measured", played.activity.name)
        return {}


def _market_slides(live: LiveMarket, rounds: Sequence[PlayedRound]) -> list[Slide]:
    try:
        return live.slides(rounds)
    except (ArithmeticError, LookupError, ValueError):
        log.exception("The slides of %s could not be made", rounds[0].activity.name)
        return []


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


def _totals(rounds: Sequence[common_slides.MeasuredRound]) -> list[Scored]:
    by_trader_and_role = defaultdict(list)
    for each in rounds:
        for score in each.tally.scores:
            by_trader_and_role[score.trader, score.role].append(score)
    return [
        msgspec.structs.replace(scores[-1], lines=tuple(x for each in scores for x in each.lines))
        for scores in by_trader_and_role.values()
    ]


def _leaderboard(room: Room, deck: Deck, seats: Sequence[Seat], shows_names: bool) -> Slide:
    live, headings = live_market(room.activity.market), [_("Place"), _("Who"), _("Score")]
    exhibits = []
    for role in room.activity.student_roles:
        in_role = (score for score in deck.totals if score.role == role.name)
        results = standings(in_role, room.ranked_apart(seats))
        for title, leaders in leaderboards(room, results, seats, live, shows_names):
            rows = [(str(leader.rank), leader.name, leader.total) for leader in leaders]
            exhibits.append(Exhibit(title, Table(headings, rows)))
    finding = _("Scores from %(rounds)s. Traders are ranked only against others in their role.") % {
        "rounds": ", ".join(f"“{title}”" for title in deck.titles)
    }
    return Slide(_("Leaderboard"), _("Who did best, and how did they do it?"), finding, exhibits)
