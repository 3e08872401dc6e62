"""Each student's costliest profile, found by running its cycle again with a graded one."""

from collections import defaultdict
from decimal import Decimal
from typing import Final

from django.utils.translation import gettext as _

from engines.optimark import Profile
from engines.optimark.play.shapes import graded
from engines.optimark.play.worked_orders import WorkedOrder, worked_orders
from engines.simulation.records import PlayedRound
from marketlab.kit.live import Decision
from marketlab.kit.money import DOLLARS, money
from marketlab.markets.optimark.labels import full
from marketlab.markets.optimark.live.client_slides import style_names

MOST_PROFILES: Final = 40
"""In a cycle that is run again. The work grows with the cube of a market's size."""
MOST_RERUNS: Final = 300
"""In a round. A class too large to try every order tries each student's likeliest."""


def costliest(played: PlayedRound) -> dict[str, Decision]:
    students = played.ledger.students & played.ledger.took_part
    orders_of: defaultdict[str, list[WorkedOrder]] = defaultdict(list)
    for order in worked_orders([played]):
        first, *extra_cycles = order.matchings
        is_own = order.trader in students and not order.was_stood_in
        if is_own and not extra_cycles and len(first.profiles) <= MOST_PROFILES:
            orders_of[order.trader].append(order)
    found = {}
    for trader, orders in orders_of.items():
        orders.sort(key=_shortfall, reverse=True)
        tried = orders[: max(MOST_RERUNS // len(orders_of), 1)]
        worst = max(map(_against_graded, tried), key=lambda decision: decision.cost)
        if worst.cost > 0:
            found[trader] = worst
    return found


def _shortfall(worked: WorkedOrder) -> Decimal:
    """Against trading each part that gains at the fund's limit."""
    order, matching = worked.order, worked.matchings[0]
    price = matching.fund_limit(order.side.opposite) or matching.midpoint
    return sum((gain for gain in order.gains(price, order.shares) if gain > 0), -worked.gain)


def _against_graded(worked: WorkedOrder) -> Decision:
    order, matching = worked.order, worked.matchings[0]
    other = worked.with_profile(Profile("graded", order.side, graded(order, matching.midpoint)))
    if worked.style is None:
        made = _("You had no profile in at this cycle, so your client's order lapsed.")
    else:
        made = _("Your profile (%(style)s) traded %(shares)s shares and made %(gain)s.") % {
            "style": style_names()[worked.style].lower(),
            "shares": full(worked.traded),
            "gain": money(worked.gain, DOLLARS),
        }
    alternative = _(
        "A gradient over each part of the order, as far as its last square that gains, would have"
        " traded %(shares)s shares against the same profiles and made %(gain)s."
    ) % {"shares": full(other.traded), "gain": money(other.gain, DOLLARS)}
    return Decision(matching.time_ms, made, alternative, other.gain - worked.gain)
