"""The slides on adverse selection."""

from collections import Counter
from decimal import Decimal

from django.utils.translation import gettext as _

from engines.primex.play.clues import ALL_MARKS, Marks
from engines.primex.play.outcomes import Outcome, Sum, Taps, taps_by_news
from engines.primex.play.robots import FEE_CENTS
from engines.primex.play.settings import CENT
from marketlab.kit.slides import Exhibit, Slide, Table
from marketlab.markets.primex.live.contexts import kind_of
from marketlab.markets.primex.live.figures import (
    NONE,
    TitledOutcome,
    bars,
    in_cents,
    percent,
    with_shares,
)


def slides(rounds: list[TitledOutcome]) -> list[Slide]:
    marked = [each for each in rounds if any(o.marks for o in each.outcome.orders.values())]
    clues = [_clues(marked)] if marked else []
    return [_easy_wins(rounds), bad_news(rounds), *clues, _spread(rounds)]


def _easy_wins(rounds: list[TitledOutcome]) -> Slide:
    names = (_("Ordinary orders"), _("Informed orders"))
    taps = [taps_by_news([each.outcome]) for each in rounds]
    series = {
        name: [100 * each[kind].win_rate if each[kind].sent else None for each in taps]
        for kind, name in enumerate(names)
    }
    rows = [[each.title, *map(_won, both)] for each, both in zip(rounds, taps, strict=True)]
    ordinary, informed = taps_by_news(each.outcome for each in rounds)
    finding = _("The crowd did not try for both kinds of order, so there is nothing to compare.")
    if ordinary.sent and informed.sent:
        finding = _(
            "A try for an ordinary order won %(ordinary)s of the time, and a try for an informed "
            "one %(informed)s."
        ) % {"ordinary": f"{ordinary.win_rate:.0%}", "informed": f"{informed.win_rate:.0%}"}
    titles = [each.title for each in rounds]
    chart = bars(titles, series, _("Tries that won, in percent"), is_count=True, unit="%")
    return Slide(
        _("Which orders were easy to win?"),
        _("When an order sat there and nobody else took it, what did the others know?"),
        finding,
        [Exhibit(_("Tries that won"), Table([_("Round"), *names], rows), chart)],
    )


def _won(taps: Taps) -> str:
    return _out_of(taps.won, taps.sent)


def _out_of(some: int, count: int) -> str:
    return _("%(some)s of %(all)s") % {"some": f"{some:,}", "all": f"{count:,}"} if count else NONE


def bad_news(rounds: list[TitledOutcome]) -> Slide:
    names = {False: _("Ordinary orders"), True: _("Informed orders")}
    series = {
        name: [each.outcome.crowd_profit[informed].cents_per_share for each in rounds]
        for informed, name in names.items()
    }
    series[_("All orders")] = [each.outcome.crowd_total.cents_per_share for each in rounds]
    rows = [
        [
            title,
            *(with_shares(outcome.crowd_profit[informed]) for informed in names),
            in_cents(outcome.crowd_total.cents_per_share),
        ]
        for title, outcome in rounds
    ]
    totals = {informed: Sum() for informed in names}
    for each in rounds:
        for informed, part in each.outcome.crowd_profit.items():
            totals[informed].add(part.shares, part.dollars)
    if not totals[True].shares:
        finding = _("The crowd did not trade with a single informed order.")
    elif not totals[False].shares:
        finding = _("Every order that the crowd won was an informed one.")
    else:
        finding = _(
            "The crowd's profit on a share was %(ordinary)s with ordinary customers, and "
            "%(informed)s with informed ones."
        ) % {
            "ordinary": in_cents(totals[False].cents_per_share),
            "informed": in_cents(totals[True].cents_per_share),
        }
    chart = bars([each.title for each in rounds], series, _("Cents a share"))
    table = Table([_("Round"), *series], rows)
    return Slide(
        _("Was winning good news?"),
        _("You won the auction. Why was the customer so willing to trade with you?"),
        finding,
        [Exhibit(_("The crowd's profit, after fees and news"), table, chart)],
    )


def _clues(rounds: list[TitledOutcome]) -> Slide:
    rows, taken, offered = [], Counter[bool](), Counter[bool]()
    for title, outcome in rounds:
        seen: Counter[Marks | None] = Counter()
        knew: Counter[Marks | None] = Counter()
        for order in outcome.orders.values():
            if order.group == 0:  # every group gets the same orders
                seen[order.marks] += 1
                knew[order.marks] += bool(order.news)
            offered[outcome.is_suspect(order)] += order.terms.quantity
            taken[outcome.is_suspect(order)] += order.filled
        rows.append([title, *(_out_of(knew[marks], seen[marks]) for marks in ALL_MARKS)])
    finding = _(
        "The crowd filled %(good)s of the shares in kinds of order that pay on average, and "
        "%(bad)s in kinds that lose."
    ) % {"good": percent(taken[False], offered[False]), "bad": percent(taken[True], offered[True])}
    table = Table([_("Round"), *map(kind_of, ALL_MARKS)], rows)
    return Slide(
        _("What gave them away?"),
        _("Which kinds of order knew the news in each round?"),
        finding,
        [Exhibit(_("Orders that knew the news"), table)],
    )


def _spread(rounds: list[TitledOutcome]) -> Slide:
    spreads = [each.outcome.settings.spread_cents for each in rounds]
    needed = [_break_even_cents(each.outcome) for each in rounds]
    series: dict[str, list[Decimal | None]] = {
        _("The spread"): [Decimal(cents) for cents in spreads],
        _("Needed to break even"): needed,
    }
    rows = [
        [title, in_cents(spread), in_cents(cents), _unserved(outcome)]
        for (title, outcome), spread, cents in zip(rounds, spreads, needed, strict=True)
    ]
    traded = [(s, cents) for s, cents in zip(spreads, needed, strict=True) if cents is not None]
    finding = _("The crowd filled no order.")
    if traded:
        finding = _(
            "With no news, a spread of %(fees)s would cover the fees. On the orders that it took, "
            "the crowd needed up to %(most)s. The spread was enough in %(some)s of %(all)s rounds."
        ) % {
            "fees": in_cents(2 * FEE_CENTS),
            "most": in_cents(max(cents for _spread, cents in traded)),
            "some": sum(spread >= cents for spread, cents in traded),
            "all": len(traded),
        }
    table = Table([_("Round"), *series, _("Ordinary shares left unfilled")], rows)
    chart = bars([each.title for each in rounds], series, _("Cents a share"))
    return Slide(
        _("Who pays for the news?"),
        _("How wide must the spread be for the crowd to break even, and who pays it?"),
        finding,
        [Exhibit(_("The spread as the price of the risk"), table, chart)],
    )


def _break_even_cents(outcome: Outcome) -> Decimal | None:
    """Each trade earns half of the spread, so the spread must cover twice the loss."""
    total = outcome.crowd_total
    if not total.shares:
        return None
    return outcome.settings.spread_cents - 2 * total.dollars / CENT / total.shares


def _unserved(outcome: Outcome) -> str:
    ordinary = [order for order in outcome.orders.values() if not order.news]
    wanted = sum(order.terms.quantity for order in ordinary)
    return percent(wanted - sum(order.filled for order in ordinary), wanted)
