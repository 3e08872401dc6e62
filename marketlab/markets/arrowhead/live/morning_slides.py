"""Slides about rounds of days: the equilibrium, what a bell adds, and how the best named prices."""

from collections.abc import Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from engines.arrowhead.play.findings import miss, mornings
from engines.arrowhead.play.outcomes import Gains
from engines.arrowhead.play.period_outcomes import PlayedPeriod, average
from marketlab.kit.narrator import paragraph
from marketlab.kit.slides import Exhibit, Slide, Table
from marketlab.markets.arrowhead.live.auction_slides import curves
from marketlab.markets.arrowhead.live.period_parts import (
    Attempts,
    Rounds,
    all_periods,
    bars,
    best_and_others,
    percent,
    yen,
)
from marketlab.web.templatetags.parts import translated


def measures(periods: Sequence[PlayedPeriod]) -> dict[str, str]:
    if (share := _share_won(periods)) is None:
        return {}
    return {
        _("Possible gain won"): percent(share),
        _("Average distance from the equilibrium"): yen(miss(periods)),
    }


def slides(rounds: Rounds) -> list[Slide]:
    """The curves of one morning with a bell and one without, which are enough to make the point."""
    latest = {
        period.is_call: (translated(played.plan.title), period)
        for played, periods in rounds
        for period in mornings(periods)
        if period.group == 0 and period.equilibrium()
    }
    if not latest:
        return []
    groups = best_and_others(rounds)
    return [
        *(_curves(*latest[is_call]) for is_call in sorted(latest, reverse=True)),
        _bell_or_none(all_periods(rounds)),
        *([_best(groups)] if groups else []),
    ]


def _share_won(periods: Sequence[PlayedPeriod]) -> Decimal | None:
    possible = sum(each.gain for period in periods if (each := period.equilibrium()))
    return sum(period.gain_won() for period in periods) / Decimal(possible) if possible else None


def _curves(title: str, period: PlayedPeriod) -> Slide:
    opening = [trade.price for trade in period.trades[:1] if period.is_call]
    gains = Gains(misses=period.misses(), opening_prices=opening)
    return curves(title, period.schedules(), gains, _("Values on the round's last morning"))


def _bell_or_none(periods: Sequence[PlayedPeriod]) -> Slide:
    early = mornings(periods)
    calls, others = ([p for p in early if p.is_call == kind] for kind in (True, False))
    kinds = {
        _("Mornings with a bell"): calls,
        _("Mornings without"): others,
        _("Afternoons"): [period for period in periods if not mornings([period])],
    }
    kinds = {name: own for name, own in kinds.items() if own}
    rows = [(name, yen(miss(own)), percent(_share_won(own))) for name, own in kinds.items()]
    sentences = (
        (
            calls,
            _("With a bell, trades lay %(miss)s from it and won %(share)s of the possible gain."),
        ),
        (others, _("With none, they lay %(miss)s from it and won %(share)s.")),
    )
    finding = paragraph(
        sentence % {"miss": yen(miss(own)), "share": percent(_share_won(own))}
        for own, sentence in sentences
        if miss(own) is not None
    )
    distance = _("Average distance from the equilibrium")
    chart = bars(list(kinds), {distance: [miss(own) for own in kinds.values()]}, tickprefix="¥")
    return Slide(
        _("A bell, or none"),
        _("Values moved every night. Which way of opening came nearer the new equilibrium?"),
        finding or _("Nothing traded."),
        [Exhibit(distance, Table(("", _("Distance"), _("Possible gain won")), rows), chart)],
    )


def _margin(attempts: Attempts, *, is_call: bool) -> Decimal | None:
    """The gap between value and limit: the last limit for a bell, and otherwise the first."""
    return average(
        [
            (attempt.worth - price) * attempt.side.sign
            for period, attempt in attempts
            if period.is_call == is_call
            for _time_ms, price in (attempt.limits[-1:] if is_call else attempt.limits[:1])
            if price is not None
        ]
    )


def _missed(attempts: Attempts) -> Decimal | None:
    """Of the auctions whose price would have given a gain, those in which nothing was traded."""
    return average(
        [
            Decimal(not attempt.traded)
            for period, attempt in attempts
            for trade in period.trades[:1]
            if period.is_call and (attempt.worth - trade.price) * attempt.side.sign > 0
        ]
    )


def _best(groups: dict[str, Attempts]) -> Slide:
    margins = {
        name: [_margin(own, is_call=True), _margin(own, is_call=False)]
        for name, own in groups.items()
    }
    best, rest = margins.values()
    names = [_("For the bell"), _("In continuous trading")]
    scores = [average([attempt.gain for _p, attempt in own]) for own in groups.values()]
    rows = [
        *((name, yen(best[place]), yen(rest[place])) for place, name in enumerate(names)),
        (_("Gainful auctions missed"), *(percent(_missed(own)) for own in groups.values())),
        (_("Gain in a period"), *map(yen, scores)),
    ]
    if None in (*best, *rest):
        finding = _("The best gained %(best)s in a period, and the rest %(rest)s.")
        finding %= {"best": yen(scores[0]), "rest": yen(scores[1])}
    else:
        finding = _(
            "The best kept %(bell)s short of their values for the bell, and %(later)s in "
            "continuous trading. For the rest it was %(rest_bell)s and %(rest_later)s."
        ) % {
            "bell": yen(best[0]),
            "later": yen(best[1]),
            "rest_bell": yen(rest[0]),
            "rest_later": yen(rest[1]),
        }
    chart = bars(names, margins, tickprefix="¥")
    return Slide(
        _("What the best did differently"),
        _("When is it safe to name your true value?"),
        finding,
        [Exhibit(_("Gap between value and limit"), Table(("", *groups), rows), chart)],
    )
