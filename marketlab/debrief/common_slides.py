"""The slides that any market may have."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import chain
from math import ceil
from typing import Final, NamedTuple

from django.utils.translation import gettext as _

from engines.simulation.activity import Activity
from engines.simulation.ledger import Ledger, LedgerTrade
from engines.simulation.messages import Scored
from engines.simulation.round import is_robot
from marketlab.debrief import charts
from marketlab.kit.live import LiveMarket
from marketlab.kit.slides import Exhibit, Slide, Table
from marketlab.web.templatetags.parts import translated

CHARTS_PER_SLIDE: Final = 3
MAX_COLUMNS: Final = 6


class MeasuredRound(NamedTuple):
    """A finished round's ledger, and its market's own headline figures by label."""

    title: str
    ledger: Ledger
    measures: dict[str, str]


def prices(rounds: Sequence[MeasuredRound], live: LiveMarket) -> list[Slide]:
    slides = ceil(len(rounds) / CHARTS_PER_SLIDE)
    size = ceil(len(rounds) / slides)
    first, *rest = (_prices(rounds[at : at + size], live) for at in range(0, len(rounds), size))
    title, question = _("Prices in later rounds"), _("Did prices come closer in later rounds?")
    return [first, *(slide._replace(title=title, question=question) for slide in rest)]


def gains(rounds: Sequence[MeasuredRound], activity: Activity, live: LiveMarket) -> Slide:
    """Every figure is a sum of scores, so that it agrees with the leaderboard and the reports."""
    by_party = defaultdict(list)
    for each in rounds:
        for score in each.ledger.scores:
            by_party[_party(score, activity)].append(score)
    totals = {party: _sum(score.total for score in scores) for party, scores in by_party.items()}
    means = {party: totals[party] / len(by_party[party]) for party in totals}
    ranked = sorted(means, key=means.__getitem__, reverse=True)
    lines: defaultdict[str, defaultdict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for party, scores in by_party.items():
        for line in (line for score in scores for line in score.lines if line.amount):
            lines[line.kind][party] += line.amount
    rows = [
        [party, *(live.money(each[party]) for each in (*lines.values(), totals, means))]
        for party in ranked
    ]
    labels = [str(live.line_labels.get(kind, kind)) for kind in lines]
    table = Table([_("Who"), *labels, _("All their scores"), _("Average in a round")], rows)
    best, worst = ranked[0], ranked[-1]
    facts = {"best": best, "high": rows[0][-1], "worst": worst, "low": rows[-1][-1]}
    if facts["high"] == facts["low"]:
        finding = _("The average score in a round was %(high)s.") % facts
    else:
        finding = _("In a round, “%(best)s” averaged %(high)s, and “%(worst)s” %(low)s.") % facts
    question = _("Who came out ahead, and where did their scores come from?")
    return Slide(_("Who gained, and from what"), question, finding, [Exhibit("", table)])


def side_by_side(rounds: Sequence[MeasuredRound]) -> Slide:
    rounds = rounds[-MAX_COLUMNS:]
    columns = [each.measures | _activity_figures(each.ledger) for each in rounds]
    labels = dict.fromkeys(chain(*(each.measures for each in rounds), columns[0]))
    rows = [[label, *(column.get(label, "–") for column in columns)] for label in labels]
    table = Table([_("Measure"), *(each.title for each in rounds)], rows)
    if len(rounds) == 1:
        question = _("How much did you trade, and how well?")
        finding = _("Play another round to compare it with this one.")
        return Slide(_("The round in figures"), question, finding, [Exhibit("", table)])
    finding = _("Every round gave the same figures.")
    if row := next((row for row in rows if len(set(row[1:])) > 1), None):
        finding = _("%(measure)s, round by round: %(figures)s.") % {
            "measure": row[0],
            "figures": " → ".join(row[1:]),
        }
    question = _("What changed from round to round, and why?")
    return Slide(_("Rounds side by side"), question, finding, [Exhibit("", table)])


def _prices(rounds: Sequence[MeasuredRound], live: LiveMarket) -> Slide:
    traded = [(_distance(each.ledger.trades), each.title) for each in rounds if each.ledger.trades]
    if not traded:
        finding = _("Nothing traded, so the market never put a price on the share.")
    elif live.per_share(min(traded)[0]) == live.per_share(max(traded)[0]):
        finding = _("The average share traded %(distance)s away from its true value.") % {
            "distance": live.per_share(traded[0][0])
        }
    else:
        (near, best), (far, worst) = min(traded), max(traded)
        finding = _(
            "The average share traded %(near)s away from its true value in “%(best)s”, "
            "and %(far)s away in “%(worst)s”."
        ) % {"near": live.per_share(near), "best": best, "far": live.per_share(far), "worst": worst}
    # One scale for all, or a calm round would look as wild as any other.
    levels = {trade.price for each in rounds for trade in each.ledger.trades}
    levels |= {value for each in rounds for _ms, value in each.ledger.values[0]}
    return Slide(
        _("Prices and the true value"),
        _("How close did prices stay to what a share was truly worth?"),
        finding,
        [_price_exhibit(each, levels, live) for each in rounds],
    )


def _price_exhibit(measured: MeasuredRound, levels: set[Decimal], live: LiveMarket) -> Exhibit:
    ledger = measured.ledger
    points = sorted((each.time_ms, each.price) for each in ledger.trades)
    shown = charts.thinned(points)
    name = _("Trades") if len(shown) == len(points) else _("Trades (highs and lows)")
    trades = charts.dots(name, shown, color="var(--accent)", size=10, opacity=0.6)
    rows = [
        (_("True value at the start"), live.per_share(ledger.values[0][0][1])),
        (_("True value at the close"), live.per_share(ledger.closing_value(0))),
    ]
    if points:
        rows += [
            (_("Lowest price"), live.per_share(min(price for _ms, price in points))),
            (_("Highest price"), live.per_share(max(price for _ms, price in points))),
            (_("Average distance from the value"), live.per_share(_distance(ledger.trades))),
        ]
    chart = charts.against_value(ledger.values[0], ledger.end_ms, [trades], levels, ledger.news_ms)
    return Exhibit(measured.title, Table([_("Measure"), _("A share")], rows), chart)


def _distance(trades: Sequence[LedgerTrade]) -> Decimal:
    """How far from its true value the average share traded."""
    apart = _sum(abs(trade.price - trade.value) * trade.quantity for trade in trades)
    average = apart / sum(trade.quantity for trade in trades)
    return round(average, 3 if average < 1 else 1)


def _party(score: Scored, activity: Activity) -> str:
    """The trader's role, with robots in students' roles named apart."""
    role = activity.role_named(score.role)
    if role.share and is_robot(score.trader):
        return _("%(role)s (robots)") % {"role": translated(role.title)}
    return translated(role.title)


def _activity_figures(ledger: Ledger) -> dict[str, str]:
    active = {"some": len(ledger.took_part & ledger.students), "all": len(ledger.students)}
    return {
        _("Shares traded"): f"{ledger.shares:,}",
        _("Students who made a move"): _("%(some)s of %(all)s") % active,
    }


def _sum(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, Decimal(0))
