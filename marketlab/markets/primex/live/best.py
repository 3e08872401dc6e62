"""What the best students did differently."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from engines.primex.play.outcomes import Outcome
from engines.primex.play.settings import CENT
from engines.simulation.records import PlayedRound, best_and_rest
from marketlab.kit.money import money
from marketlab.kit.slides import Exhibit, Slide, Table
from marketlab.markets.primex.live.figures import NONE, in_cents, percent
from marketlab.markets.primex.words import CURRENCY
from marketlab.web.templatetags.parts import translated


class Habits(NamedTuple):
    """Of some traders, as a table shows them."""

    trades: str
    unwise: str
    cents: str
    score: str


def slides(rounds: Sequence[PlayedRound], outcomes: Sequence[Outcome]) -> list[Slide]:
    has_news = any(each.settings.has_news for each in outcomes)
    rows, compared = [], []
    for role in rounds[0].activity.student_roles if rounds else ():
        best, rest = best_and_rest(rounds, role.name)
        if rest:
            compared.append(pair := (_habits(best, outcomes), _habits(rest, outcomes)))
            names = (_("%(role)s: the best"), _("%(role)s: the rest"))
            rows += [
                [name % {"role": translated(role.title)}, *habits]
                for name, habits in zip(names, pair, strict=True)
            ]
    if not compared:
        return []
    top, others = compared[0]
    if NONE in (top.unwise, others.unwise):
        finding = _("In a round, the best made %(best)s trades each, and the rest %(rest)s.") % {
            "best": top.trades,
            "rest": others.trades,
        }
    else:
        finding = _(
            "The best traders should have passed on %(best)s of their trades, and the rest on "
            "%(rest)s."
        ) % {"best": top.unwise, "rest": others.unwise}
    unwise = _("With a kind that loses") if has_news else _("At a loss")
    headings = [_("Who"), _("Trades in a round"), unwise, _("Improvement a share")]
    table = Table([*headings, _("Average in a round")], rows)
    question = _("Did the best traders win more auctions, or choose them better?")
    return [Slide(_("What the best did differently"), question, finding, [Exhibit("", table)])]


def _habits(chosen: Collection[str], outcomes: Sequence[Outcome]) -> Habits:
    traders = set(chosen)
    totals = [s.total for each in outcomes for s in each.ledger.scores if s.trader in traders]
    deals = [
        (deal, each.is_suspect(deal.order) if each.settings.has_news else deal.profit < 0)
        for each in outcomes
        for deal in each.deals
        if deal.trader in traders and not deal.by_stand_in
    ]
    shares = sum(deal.shares for deal, _is_unwise in deals)
    given = sum((deal.cents * deal.shares for deal, _is_unwise in deals), Decimal(0))
    return Habits(
        f"{len(deals) / len(totals):.1f}",
        percent(sum(is_unwise for _deal, is_unwise in deals), len(deals)),
        in_cents(given / shares if shares else None),
        money((sum(totals, Decimal(0)) / len(totals)).quantize(CENT), CURRENCY),
    )
