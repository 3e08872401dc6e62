"""Places over all the rounds that count: the debrief's last slide, and the top of a report."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _
from msgspec.structs import replace

from engines.simulation.activity import Ranking
from engines.simulation.messages import Scored
from engines.simulation.records import standings
from marketlab.kit.registry import live_market
from marketlab.kit.slides import Exhibit, Slide, Table
from marketlab.rooms.models import Room, Seat
from marketlab.rooms.scores import class_leaderboards, class_table, leaderboards

Rounds = Sequence[Sequence[Scored]]


class Place(NamedTuple):
    rank: int
    out_of: int


def class_places(room: Room, rounds: Rounds, seats: Collection[Seat]) -> dict[str, Place]:
    """Each trader's place in the last role that they played."""
    apart = room.ranked_apart(seats)
    if room.activity.ranking is Ranking.PLACES:
        return {trader: Place(*row[:2]) for trader, row in class_table(rounds, apart).items()}
    roles = {score.trader: score.role for scores in rounds for score in scores}
    return {
        trader: Place(rank, out_of)
        for role in set(roles.values())
        for trader, (rank, out_of, _score) in standings(_totals(rounds, role), apart).items()
        if roles[trader] == role
    }


def slide(
    room: Room, rounds: Rounds, titles: Sequence[str], seats: Collection[Seat], shows_names: bool
) -> Slide:
    apart, present = room.ranked_apart(seats), [seat for seat in seats if not seat.is_removed]
    if room.activity.ranking is Ranking.PLACES and len(rounds) > 1:
        headings = [_("Place"), _("Who"), _("In each round"), _("Points")]
        boards = class_leaderboards(room, class_table(rounds, apart), present, shows_names)
        tables = [
            (title, [(str(each.rank), each.name, each.places, each.total) for each in leaders])
            for title, leaders in boards
        ]
        exhibits = [Exhibit(title, Table(headings, rows)) for title, rows in tables]
        finding = _(
            "Each round gives 100 points for first in a role, down to 0 for last. "
            "This is the average over %(rounds)s."
        )
    else:
        live, headings = live_market(room.activity.market), [_("Place"), _("Who"), _("Score")]
        exhibits = [
            Exhibit(title, Table(headings, [(str(x.rank), x.name, x.total) for x in leaders]))
            for role in room.activity.student_roles
            for title, leaders in leaderboards(
                room, standings(_totals(rounds, role.name), apart), present, live, shows_names
            )
        ]
        finding = _("Scores from %(rounds)s. Traders are ranked only against others in their role.")
    named = {"rounds": ", ".join(f"“{title}”" for title in titles)}
    return Slide(_("Leaderboard"), _("Who came first?"), finding % named, exhibits)


def _totals(rounds: Rounds, role: str) -> list[Scored]:
    """Each trader's scores in that role, as one."""
    by_trader = defaultdict(list)
    for score in (score for scores in rounds for score in scores if score.role == role):
        by_trader[score.trader].append(score)
    return [
        replace(
            scores[-1],
            lines=tuple(line for score in scores for line in score.lines),
            is_absent=all(score.is_absent for score in scores),
        )
        for scores in by_trader.values()
    ]
