"""The debrief's slides on rounds with turns. Turns in which a lever was pulled are left out."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from engines.routing import Venue
from engines.routing.play import offers
from engines.routing.play.settings import Ways
from engines.routing.play.turns import Comparison, Move, compare_routers, fixed_gains, moves_of
from engines.simulation.records import PlayedRound, best_and_rest
from marketlab.kit.narrator import paragraph, shares
from marketlab.kit.slides import Exhibit, Slide, Table
from marketlab.kit.types import Text
from marketlab.markets.arrowhead.figures import figure
from marketlab.markets.routing.live.decisions import signed, way_name
from marketlab.markets.routing.live.slides import average, bars, percentage
from marketlab.web.templatetags.parts import translated

Groups = Mapping[str, Sequence[Move]]
"""The moves of the best quarter and then of the rest, under their names."""


def slides(rounds: Sequence[PlayedRound]) -> list[Slide]:
    by_round = [[move for move in moves_of(played) if move.turn.is_normal] for played in rounds]
    moves = [move for each in by_round for move in each]
    if not any(move.bought for move in moves):
        return []
    groups = {}
    names = _("The best quarter"), _("The rest")
    for name, traders in zip(names, map(set, best_and_rest(rounds, "customer")), strict=True):
        if own := [move for move in moves if move.trader in traders]:
            groups[name] = own
    made = (
        _one_router(moves, groups),
        _zero_commission(moves),
        _hardest_order(rounds, by_round),
        _habits(groups),
    )
    return [slide for slide in made if slide]


def _per_share(moves: Sequence[Move]) -> Decimal:
    wanted = sum(move.bought + move.unbought for move in moves)
    return sum((move.result for move in moves), Decimal(0)) / (wanted or 1)


def _one_router(moves: Sequence[Move], groups: Groups) -> Slide | None:
    fixed = fixed_gains(moves)
    if not (fixed and groups):
        return None
    gains = {
        _("Always the free router"): fixed[Ways.R_CROSS],
        _("Always the price router"): fixed[Ways.PRICE],
        **{name: _per_share(own) for name, own in reversed(list(groups.items()))},
    }
    best = _per_share(next(iter(groups.values())))
    finding = _(
        "Sending every order at once would have made %(free)s a share by the free router, and "
        "%(price)s by the price router. Choosing order by order, the best quarter made %(best)s."
    ) % {
        "free": average(fixed[Ways.R_CROSS]),
        "price": average(fixed[Ways.PRICE]),
        "best": average(best),
    }
    rows = [[name, average(gain)] for name, gain in gains.items()]
    chart = bars(list(gains), {_("Yen a share"): list(gains.values())}, _("Yen a share"))
    table = Table([_("Way of sending"), _("On each share")], rows)
    return Slide(
        _("One router for everything"),
        _("If you had to use one router for every order, which would you pick?"),
        finding,
        [Exhibit(_("Gain against the TSE's best offer, after all costs"), table, chart)],
    )


def _zero_commission(moves: Sequence[Move]) -> Slide | None:
    rich, poor = (compare_routers(moves, with_bargains=each) for each in (True, False))
    cases = {
        name: case
        for name, case in ((_("Bargains on offer"), rich), (_("Few bargains"), poor))
        if case
    }
    if not cases:
        return None
    series: dict[Text, list[Decimal]] = {
        _("Price router"): [case.by_price for case in cases.values()],
        _("Free router"): [case.by_free for case in cases.values()],
    }
    rows = [
        [name, figure(c.orders), figure(c.sent_free), average(c.by_price), average(c.by_free)]
        for name, c in cases.items()
    ]
    table = Table(["", _("Orders"), _("Sent free"), *map(str, series)], rows)
    sentences = []
    if rich:
        lead = _("When most of an order was on offer at savings above the fee, %(verdict)s.")
        sentences.append(lead % {"verdict": _verdict(rich)})
    if poor:
        sentences.append(_("With few such bargains, %(verdict)s.") % {"verdict": _verdict(poor)})
    title = _("Your routed orders, each priced through both routers")
    return Slide(
        _("The price of zero commission"),
        _("What did the free router cost you, and when was it really cheaper?"),
        paragraph(sentences),
        [Exhibit(title, table, bars(list(cases), series, _("Yen a share")))],
    )


def _verdict(case: Comparison) -> str:
    facts = {"amount": average(abs(case.cost_of_free))}
    if case.cost_of_free > 0:
        return _("the free router cost %(amount)s a share more") % facts
    return _("the free router cost %(amount)s a share less") % facts


def _shortfall(move: Move) -> Decimal:
    better = move.alternative
    return max(better.gain - move.result, Decimal(0)) if better else Decimal(0)


def _hardest_order(rounds: Sequence[PlayedRound], by_round: Sequence[list[Move]]) -> Slide | None:
    """Of the orders that lasted one turn, the one on which those who sent it lost most."""
    by_turn: defaultdict[tuple[int, int], list[Move]] = defaultdict(list)
    for index, moves in enumerate(by_round):
        for move in moves:
            if move.way and move.turn.is_first and move.turn.began.is_last:
                by_turn[index, move.turn.time_ms].append(move)
    lost = {key: sum(map(_shortfall, moves)) for key, moves in by_turn.items()}
    if not any(loss >= 1 for loss in lost.values()):
        return None
    key = max(lost, key=lost.__getitem__)
    moves, turn = by_turn[key], by_turn[key][0].turn
    wanted, chosen = turn.began.shares, Counter((move.way, move.venue) for move in moves)
    results = {
        (each.way, each.venue): each.gain - (wanted - each.shares) * turn.settings.unfinished_yen
        for each in offers.estimates(turn.began.offers, wanted, turn.settings)
    }
    ranked = sorted(results, key=results.__getitem__, reverse=True)
    ways = [[way_name(*way), signed(results[way]), figure(chosen[way])] for way in ranked]
    shown: dict[Venue, list[str]] = {}
    for offer in turn.began.offers:
        saving = average(turn.benchmark - offer.price)
        shown.setdefault(offer.venue, [offer.venue.value, saving, figure(offer.quantity)])
    facts = {
        "round": translated(rounds[key[0]].plan.title),
        "number": turn.began.order_number,
        "shares": shares(wanted),
        "fee": average(turn.benchmark * turn.settings.commission),
        "way": way_name(*ranked[0]),
        "result": signed(results[ranked[0]]),
        "count": figure(chosen[ranked[0]]),
        "senders": figure(len(moves)),
    }
    question = _("In “%(round)s”, client %(number)s wanted %(shares)s. What tripped you up?")
    finding = _(
        "With a fee of %(fee)s a share, the best way (%(way)s) made %(result)s. Of the %(senders)s "
        "who sent an order, %(count)s chose it."
    )
    return Slide(
        _("The order that cost you most"),
        question % facts,
        finding % facts,
        [
            Exhibit(
                _("The offers"), Table([_("Venue"), _("Saves ¥"), _("Shares")], [*shown.values()])
            ),
            Exhibit(
                _("What each way made"),
                Table([_("Way of sending"), _("Result"), _("Chosen by")], ways),
            ),
        ],
    )


def _habits(groups: Groups) -> Slide | None:
    if len(groups) < 2:
        return None
    counted = [_count_habits(moves) for moves in groups.values()]
    habits = [name for name in counted[0] if all(each[name] for each in counted)]
    if not habits:
        return None
    series: dict[Text, list[Decimal]] = {
        group: [Decimal(100 * sum(each[name])) / len(each[name]) for name in habits]
        for group, each in zip(groups, counted, strict=True)
    }
    rows = list(zip(habits, *series.values(), strict=True))
    habit, best, rest = max(rows, key=lambda row: row[1] - row[2])
    finding = _("The best quarter did none of these more often than the rest.")
    if best > rest:
        finding = _(
            "The widest gap was in “%(habit)s”: %(best)s of the time for the best quarter, and "
            "%(rest)s for the rest."
        ) % {"habit": habit, "best": percentage(best), "rest": percentage(rest)}
    table = Table(["", *groups], [[name, *map(percentage, parts)] for name, *parts in rows])
    return Slide(
        _("What the best did differently"),
        _("What did the best brokers look at before they tapped?"),
        finding,
        [Exhibit(_("How often each group did it, when it had the chance"), table)],
    )


def _count_habits(moves: Sequence[Move]) -> dict[str, list[bool]]:
    """For each habit, whether it was kept at each chance to keep it."""
    sent = [move for move in moves if move.bought]
    routed = [(m.way, m.turn.has_bargains(m.bought)) for m in sent if m.way is not Ways.HAND]
    one_venue = [m for m in sent if (best := m.alternative) and best.way is Ways.HAND]
    blocks = [move for move in sent if move.turn.is_first and not move.turn.began.is_last]
    return {
        _("Paid the fee when bargains were on offer"): [
            way is Ways.PRICE for way, has_bargains in routed if has_bargains
        ],
        _("Went free when there were few"): [
            way is Ways.R_CROSS for way, has_bargains in routed if not has_bargains
        ],
        _("Bought by hand when one venue was best"): [m.way is Ways.HAND for m in one_venue],
        _("Split a block that bargains did not cover"): [
            move.bought < move.turn.began.shares
            for move in blocks
            if not move.turn.has_bargains(move.turn.began.shares)
        ],
        _("Left no client short"): [not m.unbought for m in moves if m.turn.began.is_last],
    }
