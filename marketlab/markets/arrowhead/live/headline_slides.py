"""Slides about rounds of headlines: the jump, what any price cost, and how the best set limits."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import cycle
from typing import Final

from django.utils.translation import gettext as _

from engines.arrowhead import QuoteKind
from engines.arrowhead.play.findings import gain_per_order, jump
from engines.arrowhead.play.messages import CHANCE_TRUE, Source
from engines.arrowhead.play.period_outcomes import PlayedPeriod, attempts_in, average
from engines.prices import MS_PER_SECOND
from marketlab.kit.narrator import paragraph
from marketlab.kit.slides import Exhibit, Slide, Table
from marketlab.markets.arrowhead.live.headlines import SOURCES
from marketlab.markets.arrowhead.live.news_slides import LINES
from marketlab.markets.arrowhead.live.period_parts import (
    Attempts,
    Rounds,
    all_periods,
    bars,
    best_and_others,
    percent,
    yen,
)
from marketlab.web.charts import figure, label
from marketlab.web.templatetags.parts import translated

SAMPLE_MS: Final = 250


def measures(periods: Sequence[PlayedPeriod]) -> dict[str, str]:
    if not (headlines := [period for period in periods if period.headline]):
        return {}
    return {
        _("Move in 2 seconds"): yen(jump(headlines)),
        _("Score with a limit"): yen(gain_per_order(headlines, any_price=False)),
        _("Score at any price"): yen(gain_per_order(headlines, any_price=True)),
    }


def slides(rounds: Rounds) -> list[Slide]:
    if not rounds:
        return []
    groups = best_and_others(rounds)
    return [_jumps(rounds), _any_price(rounds), *([_best(groups)] if groups else [])]


def _titles(rounds: Rounds) -> list[str]:
    return [translated(played.plan.title) for played, _periods in rounds]


def _move_at(period: PlayedPeriod, span_ms: int) -> Decimal:
    """Of the last trade by then, in the headline's direction."""
    assert period.headline
    before, sign = period.headline.before, 1 if period.headline.change > 0 else -1
    so_far = (t.price for t in reversed(period.trades) if t.time_ms <= period.began_ms + span_ms)
    return (next(so_far, before) - before) * sign


def _jumps(rounds: Rounds) -> Slide:
    titles, traces, rows, jumps = _titles(rounds), [], [], []
    for title, (_played, periods), (colour, dash) in zip(titles, rounds, cycle(LINES)):
        length_ms = max(period.ended_ms - period.began_ms for period in periods)
        spans = range(0, length_ms + 1, SAMPLE_MS)
        traces.append(
            {
                "name": label(title),
                "x": [span_ms / MS_PER_SECOND for span_ms in spans],
                "y": [float(average([_move_at(p, span) for p in periods]) or 0) for span in spans],
                "mode": "lines",
                "line": {"color": colour, "dash": dash, "width": 3},
            }
        )
        jumps.append((jump(periods) or Decimal(0), title))
        stopped = (
            average([Decimal(any(q.kind is kind for _at, q in p.quotes)) for p in periods])
            for kind in (QuoteKind.SPECIAL, QuoteKind.SEQUENTIAL)
        )
        rows.append((title, yen(jumps[-1][0]), *map(percent, stopped)))
    finding = [
        _("Within 2 seconds, the price ran %(amount)s on average in “%(round)s”.")
        % {"amount": yen(max(jumps)[0]), "round": max(jumps)[1]}
    ]
    if len(jumps) > 1:
        least = {"amount": yen(min(jumps)[0]), "round": min(jumps)[1]}
        finding.append(_("In “%(round)s” it ran %(amount)s.") % least)
    chart = figure(
        traces,
        xaxis={"title": {"text": _("Seconds after the headline")}},
        yaxis={"tickprefix": "¥", "rangemode": "tozero"},
    )
    headings = (_("Round"), _("Move in 2 seconds"), _("Met an S quote"), _("Met a K quote"))
    return Slide(
        _("The jump"),
        _("You need about 2 seconds to read and tap. How far had the price run by then?"),
        paragraph(finding),
        [Exhibit(_("The average move in a headline's direction"), Table(headings, rows), chart)],
    )


def _filled(periods: Sequence[PlayedPeriod], *, any_price: bool) -> Decimal | None:
    return average(
        [
            Decimal(attempt.traded) / period.settings.shares
            for period, attempt in attempts_in(periods)
            if attempt.limits and attempt.took_any_price == any_price
        ]
    )


def _any_price(rounds: Rounds) -> Slide:
    titles, every = _titles(rounds), all_periods(rounds)
    kinds = {_("With a limit"): False, _("At any price"): True}
    scores = {
        name: [gain_per_order(periods, any_price=kind) for _played, periods in rounds]
        for name, kind in kinds.items()
    }
    rows = [
        (title, *(yen(each[place]) for each in scores.values()))
        for place, title in enumerate(titles)
    ]
    filled = (percent(_filled(every, any_price=kind)) for kind in kinds.values())
    rows.append((_("Shares filled"), *filled))
    by_limit, by_market = (gain_per_order(every, any_price=kind) for kind in kinds.values())
    if by_market is None:
        finding = [_("Nobody sent an order at any price.")]
    elif by_limit is None:
        finding = [_("Nobody set a limit.")]
    else:
        finding = [
            _("On average an order scored %(limit)s with a limit, and %(market)s at any price.")
            % {"limit": yen(by_limit), "market": yen(by_market)}
        ]
    losses = [(p, a) for p, a in attempts_in(every) if a.took_any_price and a.traded and a.gain < 0]
    if losses:
        period, worst = min(losses, key=lambda pair: pair[1].gain)
        finding.append(
            _("The worst saw %(seen)s, traded at %(price)s, and lost %(loss)s.")
            % {
                "seen": yen(period.price_before),
                "price": yen(worst.cost / worst.traded),
                "loss": yen(-worst.gain),
            }
        )
    chart = bars(titles, scores, tickprefix="¥")
    return Slide(
        _("A limit, or any price"),
        _("An order at any price goes first in the queue. Was that worth it?"),
        paragraph(finding),
        [Exhibit(_("Average score of a client's order"), Table((_("Round"), *kinds), rows), chart)],
    )


def _belief(attempts: Attempts, source: Source) -> Decimal | None:
    """How much of a headline's change the first limit allowed for."""
    return average(
        [
            (price - period.headline.before) / period.headline.change
            for period, attempt in attempts
            if period.headline and period.headline.source is source
            for _time_ms, price in attempt.limits[:1]
            if price is not None
        ]
    )


def _best(groups: dict[str, Attempts]) -> Slide:
    beliefs = {name: [_belief(own, each) for each in Source] for name, own in groups.items()}
    best, rest = beliefs.values()
    names = [str(SOURCES[source]) for source in Source]
    rows = [
        (f"{name} ({CHANCE_TRUE[source]:.0%})", percent(best[place]), percent(rest[place]))
        for place, (name, source) in enumerate(zip(names, Source, strict=True))
    ]
    any_price = [average([Decimal(a.took_any_price) for _p, a in own]) for own in groups.values()]
    idle = [average([Decimal(not a.limits) for _p, a in own]) for own in groups.values()]
    scores = [average([a.gain for _p, a in own]) for own in groups.values()]
    rows += [
        (_("Took any price"), percent(any_price[0]), percent(any_price[1])),
        (_("Sent no order"), percent(idle[0]), percent(idle[1])),
        (_("Score for a headline"), yen(scores[0]), yen(scores[1])),
    ]
    if None in (best[0], best[-1], rest[0], rest[-1]):
        finding = _("The best scored %(best)s for a headline, and the rest %(rest)s.")
        finding %= {"best": yen(scores[0]), "rest": yen(scores[1])}
    else:
        finding = _(
            "The best moved their limits by %(official)s of official news and %(rumour)s of a "
            "rumour. For the rest it was %(rest_official)s and %(rest_rumour)s."
        ) % {
            "official": percent(best[0]),
            "rumour": percent(best[-1]),
            "rest_official": percent(rest[0]),
            "rest_rumour": percent(rest[-1]),
        }
    table = Table((_("Source (chance of being true)"), *groups), rows)
    chart = bars(names, beliefs, tickformat=".0%")
    return Slide(
        _("What the best did differently"),
        _("How far should a headline move your limit?"),
        finding,
        [Exhibit(_("How much of the claim a first limit followed"), table, chart)],
    )
