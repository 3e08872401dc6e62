"""Itayose explained: supply and demand at each price, and the conditions that pass or fail."""

from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from engines import arrowhead as tse
from engines.messages import Audience, Event
from marketlab.kit.types import Context
from marketlab.markets.arrowhead.figures import figure, percent
from marketlab.markets.arrowhead.ladder import choose_prices, gaps
from marketlab.markets.arrowhead.mid_turn import TokyoMoment, view_after

ROWS = 9


class Auction(NamedTuple):
    book: tse.View
    """As it stood when the auction was held, or stands now."""
    held: tse.AuctionHeld | None = None
    trades: tuple[tse.Trade, ...] = ()


class Check(NamedTuple):
    is_met: bool
    rule: str
    evidence: str


def auction_now(moment: TokyoMoment, view: tse.View) -> Auction | None:
    """The auction that this turn has held, or the one that the market is waiting for."""
    if any(isinstance(event, tse.AuctionHeld) for event in moment.events):
        return _held_in(moment.before, moment, len(moment.turns) - 1)
    is_waiting = not view.in_zaraba and view.paused_until_ms is None
    is_over = moment.is_settled and view.phase is tse.Phase.CLOSED
    return Auction(view) if is_waiting and not is_over else None


def earlier_auction(moment: TokyoMoment) -> Auction | None:
    """The latest auction held. It replays hidden orders, so only the referee may be shown it."""
    for index in reversed(range(len(moment.turns))):
        if any(isinstance(event, tse.AuctionHeld) for event in moment.turns[index].events):
            market = tse.Arrowhead(moment.setup)
            for turn in moment.turns[:index]:
                market.apply(turn.command)
            return _held_in(market.view(Audience.REFEREE), moment, index)
    return None


def curves(setup: tse.Setup, auction: Auction) -> Context:
    book, held = auction.book, auction.held
    found = held or book.indicative
    prices = choose_prices(setup, book, [found.price] if found else [], ROWS)
    if found and found.price not in prices:
        prices = sorted([*prices[:-1], found.price], reverse=True)
    tests = [tse.conditions_at(book, price) for price in prices]
    widest = 1.04 * max(max(test.demand, test.supply) for test in tests)
    pointed: Decimal = min(prices, key=lambda price: abs(price - book.reference))
    rows = [
        {
            "price": figure(test.price),
            "supply": figure(test.supply),
            "demand": figure(test.demand),
            "volume": figure(test.volume),
            "supply_x": (percent(above.supply, widest), percent(test.supply, widest)),
            "demand_x": (percent(above.demand, widest), percent(test.demand, widest)),
            "volume_x": percent(test.volume, widest),
            "is_valid": test.valid,
            "is_chosen": held is not None and held.price == test.price,
            "is_pointed": test.price == (found.price if found else pointed),
            "follows_gap": gap,
            "checks": _checks(book, test),
        }
        for above, test, gap in zip([tests[0], *tests], tests, gaps(setup, prices), strict=False)
    ]
    return {"rows": rows, "held": held, "reference": figure(book.reference)}


def _held_in(before: tse.View, moment: TokyoMoment, turn_index: int) -> Auction:
    turn = moment.turns[turn_index]
    events: tuple[Event, ...] = turn.events
    at, held = next((at, e) for at, e in enumerate(events) if isinstance(e, tse.AuctionHeld))
    trades = tuple(event for event in events[at:] if isinstance(event, tse.Trade))
    return Auction(view_after(before, turn.command, events[:at]), held, trades)


def _checks(book: tse.View, test: tse.Conditions) -> list[Check]:
    facts = {
        "market_buys": book.buys.market,
        "market_sells": book.sells.market,
        "buys": test.demand - sum(x.quantity for x in book.buys.levels if x.price == test.price),
        "sells": test.supply - sum(x.quantity for x in book.sells.levels if x.price == test.price),
        "demand": test.demand,
        "supply": test.supply,
    }
    shown = {name: figure(shares) for name, shares in facts.items()}
    none = _("There are none.")
    checks = [
        Check(
            test.market_orders_fill,
            _("Every market order fills"),
            _("%(market_buys)s to buy and %(market_sells)s to sell at any price.") % shown
            if book.buys.market or book.sells.market
            else none,
        ),
        Check(
            test.better_orders_fill,
            _("Every higher bid and lower offer fills"),
            _("With market orders, that is %(buys)s to buy and %(sells)s to sell.") % shown
            if facts["buys"] or facts["sells"]
            else none,
        ),
        Check(
            test.one_side_fills,
            _("Something trades, and one side fills completely"),
            _("Buyers want %(demand)s and sellers offer %(supply)s.") % shown,
        ),
    ]
    if test.other_side_gets_unit is not None:
        rule = _("The other side gets a unit at this very price")
        checks.append(Check(test.other_side_gets_unit, rule, _("This rule ended with 2009.")))
    return checks
