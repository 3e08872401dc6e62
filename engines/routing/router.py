"""The two routers. They read the venues and decide, but change nothing.

Comments speak of a buy. Multiplying a price by the side's sign makes a sell its mirror: the
larger the product, the worse the price.
"""

from collections.abc import Iterator
from heapq import merge
from math import lcm
from typing import NamedTuple

from engines.arrowhead import Ticks
from engines.arrowhead.grid import yen, yen_or_none
from engines.messages import Side
from engines.routing.book import Take
from engines.routing.commands import Route, Router
from engines.routing.events import Check, Criterion, Part, PassCause, PassedOver, Routed, StandIn
from engines.routing.ledger import Ticket
from engines.routing.network import Network
from engines.routing.venue_rules import tenths
from engines.routing.venues import AWAY_VENUES, PRECEDENCE, PTS_VENUES, System, Venue


class _Plan(NamedTuple):
    """The parts away from the TSE, the worst price among them, and the venues without one."""

    parts: list[Part]
    worst: int | None
    passed_over: list[PassedOver]


def decide(network: Network, order: Route, ticket: Ticket) -> Routed:
    stand_in = _stand_in(network, order)
    router = Router.PRICE if stand_in else Router(order.router)
    benchmark = _benchmark(network, ticket.side)
    checks = market_checks(network, ticket.side)
    plan = _Plan([], None, [])
    if benchmark is not None and not any_failed(checks):
        planner = _by_price if router is Router.PRICE else _through_r_cross
        plan = planner(network, ticket, benchmark)
    checks += price_checks(network, ticket.side, plan.worst)
    parts, passed_over = plan.parts, plan.passed_over
    if any_failed(checks):
        parts = []
        passed_over = [PassedOver(venue, PassCause.CHECK_FAILED) for venue in AWAY_VENUES]
    limit = yen_or_none(ticket.price)
    if rest := ticket.left - sum(part.quantity for part in parts):
        parts.append(Part(Venue.TSE, rest, limit, network.delays_ms[Venue.TSE]))
    else:
        cause = PassCause.OUTRANKED if router is Router.PRICE else PassCause.DARK_FIRST
        passed_over.append(PassedOver(Venue.TSE, cause, yen_or_none(benchmark)))
    return Routed(
        id=ticket.id,
        side=ticket.side,
        quantity=ticket.left,
        price=limit,
        router=router,
        stand_in=stand_in,
        benchmark=yen_or_none(benchmark),
        checks=tuple(checks),
        parts=tuple(parts),
        passed_over=tuple(sorted(passed_over, key=lambda each: PRECEDENCE[each.venue])),
    )


def any_failed(checks: list[Check]) -> bool:
    return any(check.passed is False for check in checks)


def market_checks(network: Network, side: Side) -> list[Check]:
    tse = network.exchange.market
    return [
        Check(Criterion.IN_HOURS, network.in_router_hours),
        Check(Criterion.ROUTERS_UP, System.ROUTERS not in network.down),
        Check(Criterion.FEED_UP, _feed_is_up(network)),
        Check(Criterion.NO_QUOTE, tse.quote is None),
        Check(Criterion.NO_ITAYOSE, tse.in_zaraba),
        Check(Criterion.HAS_BENCHMARK, _benchmark(network, side) is not None),
    ]


def price_checks(network: Network, side: Side, worst: int | None) -> list[Check]:
    extreme, last = network.exchange.extreme(side), network.exchange.market.last
    if worst is None or extreme is None or last is None:
        return [Check(Criterion.WITHIN_DAY_RANGE, None), Check(Criterion.NEAR_LAST_PRICE, None)]
    price, farthest = yen(worst), last * (1 + side.sign * network.setup.max_distance)
    bounds = {Criterion.WITHIN_DAY_RANGE: extreme, Criterion.NEAR_LAST_PRICE: farthest}
    return [
        Check(criterion, side.sign * (price - bound) <= 0, price, bound)
        for criterion, bound in bounds.items()
    ]


def lit_takes(network: Network, venue: Venue, side: Side, limit: int, wanted: int) -> list[Take]:
    """What an immediate-or-cancel part would get on a PTS now."""
    takes = []
    for price, offered in network.books[venue].facing(side, limit):
        if shares := _whole_lots(network, venue, price, min(wanted, offered)):
            takes.append(Take(price, price, shares))
            wanted -= shares
        if shares < offered:
            break
    return takes


def dark_takes(network: Network, side: Side, limit: int, wanted: int) -> list[Take]:
    """What a part would get in R-Cross now, with prices held within the TSE's bid and offer."""
    near, far = network.exchange.best(side), network.exchange.best(side.opposite)
    if near is not None and side.sign * (near - limit) > 0:
        return []  # while the part travelled, the TSE's bid rose past its limit
    takes = []
    for resting, offered in network.books[Venue.R_CROSS].facing(side, _better(side, limit, far)):
        if not wanted:
            break
        takes.append(Take(resting, _better(side.opposite, resting, near), min(wanted, offered)))
        wanted -= takes[-1].quantity
    return takes


def _better(side: Side, price: int, other: int | None) -> int:
    """Of two prices, the one that this side would rather trade at."""
    return other if other is not None and side.sign * (other - price) < 0 else price


def _whole_lots(network: Network, venue: Venue, price: int, shares: int) -> int:
    """Round down to the venue's unit, so that what stays behind is whole units for the TSE."""
    return shares - shares % lcm(network.rules_at(venue).unit(venue, price), network.setup.unit)


def _feed_is_up(network: Network) -> bool:
    return network.down.isdisjoint((System.PRICE_FEED, System.TSE))


def _benchmark(network: Network, side: Side) -> int | None:
    is_quoted = _feed_is_up(network) and network.exchange.market.in_zaraba
    return network.exchange.best(side.opposite) if is_quoted else None


def _stand_in(network: Network, order: Route) -> StandIn | None:
    if order.router == Router.PRICE:
        return None
    if order.margin or order.margin_close:
        return StandIn.MARGIN
    if network.setup.ticks != Ticks.SMALL:
        return StandIn.STANDARD_TICKS
    is_up = network.down.isdisjoint((System.R_CROSS, System.R_CROSS_ROUTER))
    return None if is_up else StandIn.R_CROSS_DOWN


def _through_r_cross(network: Network, ticket: Ticket, benchmark: int) -> _Plan:
    passed_over = [PassedOver(venue, PassCause.OTHER_ROUTER) for venue in PTS_VENUES]
    if _better(ticket.side, benchmark, ticket.price) != benchmark:
        return _Plan([], None, [*passed_over, PassedOver(Venue.R_CROSS, PassCause.BEYOND_LIMIT)])
    takes = dark_takes(network, ticket.side, benchmark, ticket.left)
    part = Part(Venue.R_CROSS, ticket.left, yen(benchmark), network.delays_ms[Venue.R_CROSS])
    return _Plan([part], takes[-1].price if takes else None, passed_over)


def _by_price(network: Network, ticket: Ticket, benchmark: int) -> _Plan:
    parts: list[Part] = []
    worst = None
    wanted = ticket.left
    blocked: set[Venue] = set()  # shares were left there, so its worse prices are out of reach
    for _cost, _place, venue, price, offered in _offers(network, ticket, benchmark):
        if not wanted:
            break
        if venue in blocked:
            continue
        shares = _whole_lots(network, venue, price, min(wanted, offered))
        wanted -= shares
        if shares < offered:
            blocked.add(venue)
        if shares and venue is not Venue.TSE:
            parts.append(Part(venue, shares, yen(price), network.delays_ms[venue]))
            worst = price
    used = {part.venue for part in parts}
    passed_over = [
        _why_not(network, ticket, benchmark, venue, reached=venue in blocked)
        for venue in PTS_VENUES
        if venue not in used
    ]
    return _Plan(parts, worst, [*passed_over, PassedOver(Venue.R_CROSS, PassCause.OTHER_ROUTER)])


_Offer = tuple[int, int, Venue, int, int]
"""How bad its price is, the venue's precedence, the venue, the price and the shares."""


def _offers(network: Network, ticket: Ticket, benchmark: int) -> Iterator[_Offer]:
    side = ticket.side
    limit = _better(side, benchmark, ticket.price)

    def at(venue: Venue) -> Iterator[_Offer]:
        if venue is not Venue.TSE:
            levels = network.books[venue].facing(side, limit)
        else:
            best = network.exchange.market.best(side.opposite)
            levels = iter([(tenths(best.price), best.quantity)] if best else [])
        for price, offered in levels:
            yield side.sign * price, PRECEDENCE[venue], venue, price, offered

    return merge(*(at(venue) for venue in (*PTS_VENUES, Venue.TSE) if venue not in network.down))


def _why_not(
    network: Network, ticket: Ticket, benchmark: int, venue: Venue, *, reached: bool
) -> PassedOver:
    if venue in network.down:
        return PassedOver(venue, PassCause.DOWN)
    side = ticket.side
    best, offered = next(network.books[venue].levels(side.opposite), (0, 0))
    if not offered:
        return PassedOver(venue, PassCause.NOTHING_OFFERED)
    if _better(side, best, benchmark) != best:
        cause = PassCause.WORSE_THAN_BENCHMARK
    elif _better(side, best, ticket.price) != best:
        cause = PassCause.BEYOND_LIMIT
    else:
        cause = PassCause.BELOW_UNIT if reached else PassCause.OUTRANKED
    return PassedOver(venue, cause, yen(best))
