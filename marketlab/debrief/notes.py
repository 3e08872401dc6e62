"""What only the instructor is told: whether the class was typical, and which pairs to look at."""

from collections.abc import Mapping
from typing import Final, NamedTuple

from django.utils.translation import gettext as _

from engines.simulation.contest import Finding
from marketlab.debrief.deck import deck_of, usual_of
from marketlab.debrief.pairs import Pair
from marketlab.debrief.usual import Comparison, compare
from marketlab.kit.live import LiveMarket
from marketlab.kit.narrator import paragraph, shares
from marketlab.kit.registry import live_market
from marketlab.rooms.models import Room

MAX_PAIRS_SHOWN: Final = 20


class Surprise(NamedTuple):
    what: str
    why: str


class Notes(NamedTuple):
    verdict: str
    surprises: list[Surprise]
    circumstances: list[str]
    pairs: list[tuple[str, str]]
    """Who they are, and what they did."""
    pair_count: int


async def notes_of(room: Room) -> Notes | None:
    """None for a student alone, and until a round has been scored. Raises `WorkRefused`."""
    if room.is_solo or (deck := await deck_of(room)) is None:
        return None
    live, usual = live_market(room.activity.market), await usual_of(room, deck)
    comparisons = compare(deck.findings, usual, live) if usual else {}
    # A total from a larger class would be out of range for that reason alone.
    is_same_size = usual is not None and usual.students == deck.students
    surprises, is_untypical = [], False
    for finding in deck.findings:
        comparison = comparisons.get(finding.name)
        is_far_out = is_same_size and comparison is not None and comparison.is_far_out
        if is_far_out or not finding.holds:
            surprises.append(_surprise(finding, comparison, live))
            is_untypical |= is_far_out or (comparison is not None and comparison.usually_holds)
    if is_untypical:
        verdict = _("This class was untypical")
    elif surprises:
        verdict = _("Part of the lesson did not show")
    elif comparisons:
        verdict = _("This class was typical")
    else:
        verdict = _("About this class")
    names = {seat.trader: seat.nickname async for seat in room.seats.all()}
    pairs = [_told(pair, names, live) for pair in deck.pairs[:MAX_PAIRS_SHOWN]]
    return Notes(verdict, surprises, deck.circumstances, pairs, len(deck.pairs))


def _surprise(finding: Finding, comparison: Comparison | None, live: LiveMarket) -> Surprise:
    label, write, why_not = live.finding_words[finding.name]
    facts: dict[str, object] = {"measure": label, "figure": write(finding.figure)}
    if comparison is None:
        return Surprise(_("%(measure)s: %(figure)s.") % facts, str(why_not))
    facts |= {"usual": comparison.usual_range, "held": comparison.held, "all": comparison.out_of}
    what = _("%(measure)s: %(figure)s this time, and usually %(usual)s.") % facts
    if finding.holds:
        return Surprise(what, _("The lesson shows, but the figure is far from the usual."))
    if comparison.usually_holds:
        return Surprise(what, str(why_not))
    rarely = _(
        "With these rounds, settings and numbers, it showed in only %(held)s of %(all)s "
        "simulated classes, so the cause is unlikely to be your students."
    )
    return Surprise(what, rarely % facts)


def _told(pair: Pair, names: Mapping[str, str], live: LiveMarket) -> tuple[str, str]:
    facts = {
        "gainer": names.get(pair.gainer, pair.gainer),
        "loser": names.get(pair.loser, pair.loser),
        "times": pair.meetings,
        "expected": f"{pair.expected:.1f}",
        "shares": shares(pair.shares),
        "amount": live.money(pair.moved),
    }
    sentences = []
    if pair.is_frequent:
        often = _("They traded with each other %(times)s times, where chance gives %(expected)s.")
        sentences.append(often % facts)
    if pair.far_price is not None and pair.market_price is not None:
        prices = live.per_share(pair.far_price), live.per_share(pair.market_price)
        far = _("They traded at %(price)s when the market was at %(market)s.")
        sentences.append(far % dict(zip(("price", "market"), prices, strict=True)))
    if pair.moved:
        moved = _(
            "Against the market's prices, %(amount)s moved from %(loser)s to %(gainer)s "
            "on %(shares)s."
        )
    else:
        moved = _("Their prices, on %(shares)s, favoured neither.")
    return _("%(gainer)s and %(loser)s.") % facts, paragraph([*sentences, moved % facts])
