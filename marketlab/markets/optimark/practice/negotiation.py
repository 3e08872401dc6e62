"""A problem on a cycle's second stage: which price and size two traders meet at."""

from decimal import Decimal
from itertools import product
from random import Random

from django.utils.translation import gettext as _

from engines.messages import Side
from engines.optimark import Profile, Region, events
from engines.prices import plain
from marketlab.kit.exercises.problem import Problem, Slip, Table
from marketlab.kit.narrator import shares
from marketlab.kit.story import Line
from marketlab.markets.optimark.practice.market import TICK, before_and_after, middle_price


def negotiated_trade(chance: Random, level: int) -> Problem | None:
    middle = middle_price(chance)
    prices = [middle - TICK * step for step in range(4 if level == 1 else 3)]
    sizes = sorted(chance.sample(range(10_000, 60_000, 10_000), 1 if level == 1 else 2))
    cells = list(product(prices, sizes))
    grades: dict[Side, dict[tuple[Decimal, int], Decimal]] = {side: {} for side in Side}
    for side, size in product(Side, sizes):
        tenths = sorted(chance.sample(range(1, 10), len(prices)), reverse=side is Side.SELL)
        grades[side] |= {(p, size): Decimal(t) / 10 for p, t in zip(prices, tenths, strict=True)}
    names, order = {Side.BUY: "B", Side.SELL: "S"}, chance.sample(list(Side), 2)
    regions = {
        side: tuple(Region(price=p, min=s, max=s, priority=own[p, s]) for p, s in cells)
        for side, own in grades.items()
    }
    shown, run = before_and_after([Profile(names[side], side, regions[side]) for side in order])
    trade, buyer, seller = run.all(events.Negotiated)[0], grades[Side.BUY], grades[Side.SELL]
    if bool(trade.tie_breaks) != (level == 3):
        return None
    options = {
        f"{plain(price)}x{size}": _("%(shares)s at %(price)s")
        % {"shares": f"{size:,}", "price": run.words.price(price)}
        for price, size in cells
    }
    slips, scores = [], []
    for (key, text), cell in zip(options.items(), cells, strict=True):
        score = buyer[cell] * seller[cell]
        sum_ = f"{plain(buyer[cell])} × {plain(seller[cell])} = {plain(score)}"
        scores.append(f"{text}: {sum_}")
        ties = _("That scores %(sum)s, but so does another, which wins the tie.")
        loses = _("That scores %(sum)s, and another scores more.")
        slips.append(Slip(key, (ties if score == trade.mutual_priority else loses) % {"sum": sum_}))
    titles = {Side.BUY: _("Buyer B's priorities"), Side.SELL: _("Seller S's priorities")}
    return Problem(
        story=_(
            "Two OptiMark traders have graded each price and size from 0 (no) to 1 (gladly)."
            " Neither gave a 1, so the cycle goes straight to negotiation. %(id)s entered first."
        )
        % {"id": names[order[0]]},
        tables=[
            Table(
                titles[side],
                [_("Price"), *map(shares, sizes)],
                [[run.words.price(p), *(plain(own[p, s]) for s in sizes)] for p in prices],
            )
            for side, own in grades.items()
        ],
        rules=[
            _("A price and size scores the buyer's priority times the seller's."),
            _("The highest score trades first."),
            _(
                "A tie goes to the larger size, then (our ruling) to the price that is better for"
                " the earlier profile."
            ),
        ],
        question=_("Which size and price trades first?"),
        answer=f"{plain(trade.price)}x{trade.quantity}",
        asks_for=options,
        slips=slips,
        working=[Line(_("Multiply in every cell."), "; ".join(scores) + "."), *run.told([trade])],
        run=run,
        shown=shown,
    )
