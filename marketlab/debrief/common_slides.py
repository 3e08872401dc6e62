"""The slides that every market has."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from itertools import chain
from math import ceil
from typing import Final, NamedTuple

from django.utils.translation import gettext as _

from engines.simulation.activity import Activity
from engines.simulation.round import is_robot
from marketlab.debrief import charts
from marketlab.debrief.rounds import Tally, ValuedTrade, shares_in
from marketlab.kit.live import LiveMarket
from marketlab.kit.slides import Exhibit, Slide, Table
from marketlab.web.templatetags.parts import translated

CHARTS_PER_SLIDE: Final = 3
MAX_FLOWS: Final = 6
MAX_COLUMNS: Final = 6


class MeasuredRound(NamedTuple):
    """A finished round's trades and scores, and its market's own headline figures by label."""

    title: str
    tally: Tally
    measures: dict[str, str]


def prices(rounds: Sequence[MeasuredRound], live: LiveMarket) -> list[Slide]:
    slides = ceil(len(rounds) / CHARTS_PER_SLIDE)
    size = ceil(len(rounds) / slides)
    first, *rest = (_prices(rounds[at : at + size], live) for at in range(0, len(rounds), size))
    title, question = _("Prices in later rounds"), _("Did prices come closer in later rounds?")
    return [first, *(slide._replace(title=title, question=question) for slide in rest)]


def gains(rounds: Sequence[MeasuredRound], activity: Activity, live: LiveMarket) -> Slide:
    won: defaultdict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for _title, tally, _measures in rounds:
        parties = defaultdict(lambda: _("Outside traders"), _parties(tally, activity))
        for group, _ms, trade, _value in tally.trades:
            gain = (tally.closing_value(group) - trade.price) * trade.quantity
            won[parties[trade.buyer], parties[trade.seller]] += gain
            won[parties[trade.seller], parties[trade.buyer]] -= gain
    net: defaultdict[str, Decimal] = defaultdict(Decimal)
    for (party, _other), amount in won.items():
        net[party] += amount
    flows = [
        (winner, loser, live.money(amount))
        for (winner, loser), amount in sorted(won.items(), key=lambda flow: -flow[1])
        if amount > 0
    ]
    title, question = _("Who gained from whom"), _("Who came out ahead, and who paid for it?")
    if not flows:
        return Slide(title, question, _("No kind of trader gained from another."), [])
    finding = _(
        "The largest gain, %(amount)s, went to “%(winner)s” from “%(loser)s”. "
        "This counts each share at its true value at the close, before fees and private values."
    ) % dict(zip(("winner", "loser", "amount"), flows[0], strict=True))
    ranked = sorted(net.items(), key=lambda row: -row[1])
    exhibit = Exhibit(
        _("Gain or loss against the true value"),
        Table([_("Who gained"), _("From whom"), _("Amount")], flows[:MAX_FLOWS]),
        charts.bars([(party, amount, live.money(amount)) for party, amount in ranked]),
    )
    return Slide(title, question, finding, [exhibit])


def side_by_side(rounds: Sequence[MeasuredRound]) -> Slide:
    rounds = rounds[-MAX_COLUMNS:]
    columns = [each.measures | _activity_figures(each.tally) for each in rounds]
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
    traded = [(_distance(each.tally.trades), each.title) for each in rounds if each.tally.trades]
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
    levels = {valued.trade.price for each in rounds for valued in each.tally.trades}
    levels |= {value for each in rounds for _ms, value in each.tally.values[0]}
    return Slide(
        _("Prices and the true value"),
        _("How close did prices stay to what a share was truly worth?"),
        finding,
        [_price_exhibit(each, levels, live) for each in rounds],
    )


def _price_exhibit(measured: MeasuredRound, levels: set[Decimal], live: LiveMarket) -> Exhibit:
    tally = measured.tally
    points = sorted((each.time_ms, each.trade.price) for each in tally.trades)
    shown = charts.thinned(points)
    name = _("Trades") if len(shown) == len(points) else _("Trades (highs and lows)")
    trades = charts.dots(name, shown, color="var(--accent)", size=10, opacity=0.6)
    rows = [
        (_("True value at the start"), live.per_share(tally.values[0][0][1])),
        (_("True value at the close"), live.per_share(tally.closing_value(0))),
    ]
    if points:
        rows += [
            (_("Lowest price"), live.per_share(min(price for _ms, price in points))),
            (_("Highest price"), live.per_share(max(price for _ms, price in points))),
            (_("Average distance from the value"), live.per_share(_distance(tally.trades))),
        ]
    chart = charts.against_value(tally.values[0], tally.end_ms, [trades], levels, tally.news_ms)
    return Exhibit(measured.title, Table([_("Measure"), _("A share")], rows), chart)


def _distance(trades: Sequence[ValuedTrade]) -> Decimal:
    """How far from its true value the average share traded."""
    apart = sum(abs(each.trade.price - each.value) * each.trade.quantity for each in trades)
    average = Decimal(apart) / shares_in(trades)
    return round(average, 3 if average < 1 else 1)


def _parties(tally: Tally, activity: Activity) -> dict[str, str]:
    """The name of each trader's role, with robots in students' roles named apart."""
    played_by_students = {role.name for role in activity.student_roles}
    names = {}
    for trader, (_group, brief) in tally.briefs.items():
        title = translated(activity.role_named(brief.role).title)
        is_stand_in = is_robot(trader) and brief.role in played_by_students
        names[trader] = _("%(role)s (robots)") % {"role": title} if is_stand_in else title
    return names


def _activity_figures(tally: Tally) -> dict[str, str]:
    students = [score for score in tally.scores if not is_robot(score.trader)]
    active = {"some": sum(score.volume > 0 for score in students), "all": len(students)}
    return {
        _("Shares traded"): f"{shares_in(tally.trades):,}",
        _("Students who traded"): _("%(some)s of %(all)s") % active,
    }
