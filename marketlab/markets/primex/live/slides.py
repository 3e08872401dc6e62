"""Primex's own figures and slides for a debrief."""

from collections import Counter
from collections.abc import Sequence
from statistics import median
from typing import Final

from django.utils.translation import gettext as _

from engines.prices import MS_PER_SECOND
from engines.primex.play.outcomes import Outcome, Source, Win
from engines.simulation.records import PlayedRound
from marketlab.kit.slides import Exhibit, Slide, Table
from marketlab.markets.primex.live import best, news_slides
from marketlab.markets.primex.live.figures import (
    NONE,
    TitledOutcome,
    bars,
    in_cents,
    percent,
    with_shares,
)

BAND_STARTS: Final = (0, 1, 2, 4, 6, 10, 15)
"""Response times, in seconds."""


def measures(played: PlayedRound) -> dict[str, str]:
    outcome = Outcome(played)
    found = {
        _("Improvement a share"): in_cents(outcome.improvement.cents_per_share),
        _("Improvement from responses"): in_cents(
            outcome.improvement_from[Source.RESPONSE].cents_per_share
        ),
        _("Median time to a winning response"): _median_time(outcome.wins),
        _("The crowd's profit a share"): in_cents(outcome.crowd_total.cents_per_share),
    }
    if outcome.news_count:
        found[_("The crowd's shares traded with informed orders")] = _informed_share(outcome)
    return found


def slides(rounds: Sequence[PlayedRound]) -> list[Slide]:
    titled = [TitledOutcome(_(played.plan.title), Outcome(played)) for played in rounds]
    if any(each.outcome.settings.has_news for each in titled):
        own = news_slides.slides(titled)
    else:
        own = [_rules(titled), _response_times(titled), _improvement(titled)]
        if any(each.outcome.news_count for each in titled):  # the instructor sent some
            own.insert(0, news_slides.bad_news(titled))
    return own + best.slides(rounds, [each.outcome for each in titled])


def _rules(rounds: list[TitledOutcome]) -> Slide:
    given = [each.outcome.crowd_improvement.cents_per_share for each in rounds]
    rows = [
        [title, f"{outcome.largest_crowd:,}", in_cents(cents)]
        for (title, outcome), cents in zip(rounds, given, strict=True)
    ]
    finding = _("The crowd filled no order.")
    if any(cents is not None for cents in given):
        finding = _("Round by round, the crowd beat the public quote by %(cents)s a share.") % {
            "cents": " → ".join(map(in_cents, given))
        }
    name = _("Improvement from the crowd")
    chart = bars([each.title for each in rounds], {name: given}, _("Cents a share"))
    return Slide(
        _("What made the crowd give more?"),
        _("Which got customers the better price: more rivals, or a different rule?"),
        finding,
        [Exhibit(name, Table([_("Round"), _("Largest crowd"), _("A share")], rows), chart)],
    )


def _improvement(rounds: list[TitledOutcome]) -> Slide:
    names = {
        Source.RESPONSE: _("Responses"),
        Source.INDICATION: _("Hidden offers"),
        Source.CUSTOMER: _("Other customers"),
        Source.MARKET_MAKER: _("Market makers"),
    }
    series = {
        names[source]: [each.outcome.improvement_from[source].cents_per_share for each in rounds]
        for source in Source
    }
    rows = [
        [
            title,
            *(with_shares(outcome.improvement_from[source]) for source in Source),
            f"{outcome.ledger.shares:,}",
        ]
        for title, outcome in rounds
    ]
    traded = [(c, title) for title, o in rounds if (c := o.improvement.cents_per_share) is not None]
    if not traded:
        finding = _("Nothing traded, so no price was improved.")
    elif len(traded) == 1:
        finding = _("Customers beat the public quote by %(cents)s a share, on average.") % {
            "cents": in_cents(traded[0][0])
        }
    else:
        (least, worst), (most, top) = min(traded), max(traded)
        finding = _(
            "Customers beat the public quote by %(most)s a share in “%(best)s”, and by "
            "%(least)s in “%(worst)s”."
        ) % {"most": in_cents(most), "best": top, "least": in_cents(least), "worst": worst}
    chart = bars([each.title for each in rounds], series, _("Cents a share"))
    table = Table([_("Round"), *names.values(), _("Shares traded")], rows)
    return Slide(
        _("Where improvement came from"),
        _("Who gave customers a better price than the public quote, and what made them do it?"),
        finding,
        [Exhibit(_("Improvement, by who filled the order"), table, chart)],
    )


def _response_times(rounds: list[TitledOutcome]) -> Slide:
    wins = [win for each in rounds for win in each.outcome.wins]
    ends = (*BAND_STARTS[1:], 30)
    bands = [
        _("%(start)s–%(end)s s") % {"start": start, "end": end}
        for start, end in zip(BAND_STARTS, ends, strict=True)
    ]
    counts = Counter((_band(win), win.by_robot) for win in wins)
    series = {
        name: [counts[band, by_robot] for band in range(len(bands))]
        for name, by_robot in ((_("Students"), False), (_("Robots"), True))
    }
    rows = [
        [
            title,
            f"{len(outcome.wins):,}",
            _median_time(outcome.wins),
            f"{outcome.too_late:,}",
            f"{outcome.below_minimum:,}",
        ]
        for title, outcome in rounds
    ]
    headings = [_("Round"), _("Won"), _("Median time"), _("Too late"), _("Below a minimum")]
    finding = _("No response traded.")
    if wins:
        finding = _(
            "Half of the winning responses came within %(time)s, and %(percent)s of them offered "
            "nothing better than the public quote."
        ) % {
            "time": _median_time(wins),
            "percent": f"{sum(not win.cents for win in wins) / len(wins):.0%}",
        }
    chart = bars(bands, series, _("Winning responses"), is_count=True)
    return Slide(
        _("Response times"),
        _("What won an auction: the best price, or the fastest finger?"),
        finding,
        [Exhibit(_("Time from an auction's start to a win"), Table(headings, rows), chart)],
    )


def _band(win: Win) -> int:
    return sum(win.after_ms >= start * MS_PER_SECOND for start in BAND_STARTS) - 1


def _median_time(wins: list[Win]) -> str:
    if not wins:
        return NONE
    seconds = median(win.after_ms for win in wins) / MS_PER_SECOND
    return _("%(seconds)s s") % {"seconds": f"{seconds:.1f}"}


def _informed_share(outcome: Outcome) -> str:
    return percent(outcome.crowd_profit[True].shares, outcome.crowd_total.shares)
