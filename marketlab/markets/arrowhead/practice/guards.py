"""Problems on what holds a price back: special and sequential trade quotes, and daily limits."""

from decimal import Decimal
from itertools import accumulate
from random import Random
from typing import Final

from django.utils.translation import gettext as _

from engines import arrowhead as tse
from engines.arrowhead.refusals import OutsideDailyLimits
from engines.messages import Side
from marketlab.kit.exercises.played import Played
from marketlab.kit.exercises.problem import Problem, Slip, Table
from marketlab.kit.narrator import paragraph, shares
from marketlab.kit.story import Line
from marketlab.markets.arrowhead.practice.book import UNIT, YEN, book_table, order, yen

_RULES: Final = tse.Rules.ARROWHEAD
_STEADY_BASES: Final = (range(135, 165), range(260, 440), range(560, 640))
"""Far enough inside one row of the table that a sweep never changes the interval."""
_WIDTH_BOUNDS: Final = (1_500, 2_000, 3_000, 5_000, 7_000, 10_000)
_TICK_BOUNDS: Final = (3_000, 5_000, 30_000)


def _trading(base: Decimal | int) -> tse.Setup:
    return tse.Setup(_RULES, Decimal(base), phase=tse.Start.CONTINUOUS)


def sweep(chance: Random, level: int) -> Problem | None:
    base, side = chance.choice(chance.choice(_STEADY_BASES)), chance.choice(list(Side))
    interval = int(tse.look_up(_RULES, Decimal(base)).interval)
    longest = (2, interval + 3, interval)[level - 1]
    gaps = [chance.choice([1, 2, chance.randint(1, longest), longest]) for _row in range(6)]
    prices = [base + side.sign * distance for distance in accumulate(gaps)]
    sizes = [chance.randint(1, 6) for _price in prices]
    book = [order(side.opposite, *row) for row in zip(sizes, prices, strict=True)]
    book.append(order(side, chance.randint(1, 6), base - side.sign))
    units = chance.randint(sizes[0] + 2, sum(sizes) - 1)
    shown = Played("arrowhead", _trading(base), book)
    run = shown.then(order(side, units, None))
    trades, quotes = run.all(tse.Trade), run.all(tse.QuoteShown)
    stop = ([], [tse.QuoteKind.SPECIAL], [tse.QuoteKind.SEQUENTIAL])[level - 1]
    if len(trades) < 2 or [quote.kind for quote in quotes] != stop:
        return None
    last = trades[-1].price
    unchecked = next(
        p for p, total in zip(prices, accumulate(sizes), strict=True) if total >= units
    )
    slips = [
        *(
            Slip(each.price, _("A quote appears there, but a quote is no trade."))
            for each in quotes
        ),
        Slip(unchecked, _("It would end there if nothing held the price back. Check each step.")),
        Slip(prices[0], _("The best price has too few shares, so the order goes further.")),
        *(Slip(each.price, _("It trades there, and then goes further.")) for each in trades),
    ]
    buying = _("The last trade was at %(base)s. A market order to buy %(shares)s arrives.")
    selling = _("The last trade was at %(base)s. A market order to sell %(shares)s arrives.")
    facts = {"base": yen(base), "shares": shares(units * UNIT), "interval": yen(interval)}
    story = (buying if side is Side.BUY else selling) % facts
    rules = [
        _("A market order takes the best price on the other side, then the next best, and so on."),
        _(
            "If the next trade would be more than one interval from the trade before it, the order"
            " stops, and a special quote appears."
        ),
        _(
            "It also stops if the next trade would be more than two intervals from the last price"
            " before the order arrived. Then a sequential trade quote appears."
        ),
    ]
    if level > 1:
        story = paragraph([story, _("The interval for this stock is %(interval)s.") % facts])
    return Problem(
        story=story,
        tables=[book_table(book)],
        rules=rules[:level],
        question=_("What is the last price at which the order trades straight away?"),
        answer=last,
        asks_for=YEN,
        slips=slips,
        working=[
            *run.account(tse.Trade, tse.QuoteShown),
            Line(_("So its last trade is at %(price)s.") % {"price": yen(last)}),
        ],
        run=run,
        shown=shown,
    )


def limits(chance: Random, level: int) -> Problem | None:
    side, base = chance.choice(list(Side)), Decimal(chance.randrange(1_100, 6_900))
    if not tse.look_up(_RULES, base).on_tick:
        return None
    tick = int(tse.look_up(_RULES, base + 1).tick)
    near = int(base) // tick * tick
    book = [
        order(each, chance.randint(1, 9), near - each.sign * tick, name)
        for each, name in zip(Side, "AB", strict=True)
    ]
    far_off = 20_000 if side is Side.BUY else 100
    shown = Played("arrowhead", _trading(base), book)
    run, working = shown, []
    bases = [base]
    for _day in range(2 if level == 3 else 1):
        start = shown if len(bases) == 1 else Played("arrowhead", _trading(bases[-1]), [])
        # The exchange's refusal of an order far out of range names both limits.
        run = start.then(order(side, 1, far_off, "X"))
        (refusal,) = run.all(OutsideDailyLimits)
        limit = refusal.upper if side is Side.BUY else refusal.lower
        working += _limit_working(bases[-1], side, limit)
        bases.append(limit)
    check = _("To check, send an order X at %(price)s that day. Its refusal names the same limit.")
    working.append(Line(check % {"price": yen(far_off)}))
    widths = [tse.look_up(_RULES, each).limit_width for each in bases[:-1]]
    unrounded = bases[-2] + side.sign * widths[-1]
    if min(bases) < 1_000 or (level < 3 and (unrounded != limit) != (level == 2)):
        return None
    if level == 3 and widths[0] == widths[1]:
        return None
    step = tse.look_up(_RULES, limit).tick
    slips = [
        Slip(unrounded, _("That price is not on a tick, so no order can name it.")),
        Slip(limit - side.sign * step, _("A limit between ticks moves away from the base price.")),
        Slip(widths[-1], _("That is the width. Count it from the base price.")),
        Slip(base - side.sign * widths[0], _("That is the limit in the other direction.")),
    ]
    if unrounded == limit:
        del slips[:2]
    story = _("A stock closed yesterday at %(base)s, which is today's base price.")
    questions = {
        Side.BUY: _("What is the highest price that an order may name today?"),
        Side.SELL: _("What is the lowest price that an order may name today?"),
    }
    if level == 3:
        slips += [
            Slip(bases[1], _("That is today's limit. Tomorrow's is counted from there.")),
            Slip(bases[1] + side.sign * widths[0], _("The new base price has another width.")),
        ]
        questions = {
            Side.BUY: _("If it closes today at its upper limit, what is tomorrow's upper limit?"),
            Side.SELL: _("If it closes today at its lower limit, what is tomorrow's lower limit?"),
        }
    return Problem(
        story=story % {"base": yen(base)},
        tables=_tables(),
        rules=[
            _("A day's base price is the close of the day before."),
            _("The daily limits lie one width above and below the base price."),
            _("A limit that falls between two ticks moves to the one further from the base price."),
        ],
        question=questions[side],
        answer=limit,
        asks_for=YEN,
        slips=slips,
        working=working,
        run=run,
        shown=shown,
    )


def _limit_working(base: Decimal, side: Side, limit: Decimal) -> list[Line]:
    width = tse.look_up(_RULES, base).limit_width
    reach = base + side.sign * width
    tick = tse.look_up(_RULES, reach).tick
    facts = {"base": yen(base), "width": yen(width), "tick": yen(tick), "limit": yen(limit)}
    on_tick = _("The tick there is %(tick)s, so %(limit)s stands as the limit.")
    off_tick = _("The tick there is %(tick)s, so the limit moves out to %(limit)s.")
    return [
        Line(
            _("A base price of %(base)s has a width of %(width)s.") % facts,
            f"{base:,f} {'+' if side is Side.BUY else '−'} {width:,f} = {reach:,f}",
        ),
        Line((on_tick if reach == limit else off_tick) % facts),
    ]


def _tables() -> list[Table]:
    widths = [(at, tse.look_up(_RULES, Decimal(at - 1)).limit_width) for at in _WIDTH_BOUNDS]
    ticks = [(at, tse.look_up(_RULES, Decimal(at)).tick) for at in _TICK_BOUNDS]
    return [
        Table(title, columns, [[yen(bound), yen(size)] for bound, size in rows])
        for title, columns, rows in (
            (_("Daily limits"), [_("Base price below"), _("Width")], widths),
            (_("Ticks"), [_("Price up to"), _("Tick")], ticks),
        )
    ]
