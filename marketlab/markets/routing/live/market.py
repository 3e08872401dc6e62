"""What students, the instructor and the projector see of a best-execution round."""

from collections import Counter
from decimal import Decimal
from heapq import nlargest
from typing import Any, Final

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from engines import routing as sor
from engines.messages import Audience, Refused
from engines.routing import Status, Venue
from engines.routing.play import messages
from engines.routing.play.game import BestExecution
from engines.routing.play.settings import BASE_PRICE, UNIT, Settings, Ways
from engines.routing.play.view import CustomerView
from engines.routing.venues import DIRECT_VENUES
from engines.simulation import messages as m
from engines.simulation.game import AnyGame
from engines.simulation.round import is_robot
from engines.simulation.views import PublicView, SeatView
from marketlab.kit.live import LiveMarket
from marketlab.kit.money import YEN
from marketlab.kit.narrator import AnyNarrator, paragraph, shares
from marketlab.kit.types import Context
from marketlab.markets.arrowhead.figures import figure, percent
from marketlab.markets.arrowhead.picture import status as tse_status
from marketlab.markets.routing.forms import SYSTEM_CHOICES
from marketlab.markets.routing.live import slides as debrief
from marketlab.markets.routing.live.amounts import yen, yen_a_share
from marketlab.markets.routing.picture import BROKEN, STOPPED, delay_text
from marketlab.markets.routing.words import Words

FULL_BAR_YEN: Final = Decimal(3)
SLOW_MS: Final = 500
TSE_LEVELS: Final = 3
CUSTOMERS_SHOWN: Final = 8
SIZES: Final = (200, 500, 1000, 2000)

_ONLY_WAY = {
    Ways.HAND: gettext_lazy("In this round you choose the venue yourself. Tap Buy beside one."),
    Ways.PRICE: gettext_lazy("In this round every order goes through the price router."),
    Ways.R_CROSS: gettext_lazy("In this round every order goes through the free router."),
}


class LiveRouting(LiveMarket):
    game = BestExecution
    currency = YEN
    words = Words
    score_labels = debrief.SCORE_LABELS
    setting_labels = {
        "shares": (
            gettext_lazy("Shares to buy"),
            gettext_lazy("For each student in each round, in hundreds."),
        ),
        "orders": (
            gettext_lazy("Orders allowed"),
            gettext_lazy("With fewer, each must be larger, and a router matters more."),
        ),
        "commission_bp": (
            gettext_lazy("Commission, in basis points"),
            gettext_lazy("One is 0.01% of the value, or 0.40 yen a share here."),
        ),
        "delay_ms": (
            gettext_lazy("Delay, in milliseconds"),
            gettext_lazy("How long a routed part takes to reach a venue other than the TSE."),
        ),
        "unfinished_yen": (
            gettext_lazy("Charge for a share not bought"),
            gettext_lazy("In yen. Keep it above the commission, or doing nothing wins."),
        ),
    }

    measures = staticmethod(debrief.measures)
    slides = staticmethod(debrief.slides)

    def brief(self, facts: m.Facts, words: AnyNarrator) -> dict[str, str]:
        written = {"shares": figure(int(facts["shares"])), "charge": yen(Decimal(facts["charge"]))}
        return facts | written

    def public(self, view: PublicView[Any, Any]) -> Context:
        market: sor.View = view.market
        tse = market.tse
        benchmark = tse.sells.levels[0].price if tse.in_zaraba and tse.sells.levels else None
        by_hand = view.settings.ways.allows(Ways.HAND)
        problems = [str(label) for system, label in BROKEN.items() if system in market.down]
        if not tse.in_zaraba:
            problems.insert(0, _("TSE · %(state)s") % {"state": tse_status(tse).text})
        return {
            "venues": [_venue_row(each, benchmark, by_hand=by_hand) for each in market.venues],
            "by_hand": by_hand,
            "problems": problems,
            "deeper": [
                (figure(level.quantity), figure(level.price))
                for level in tse.sells.levels[1:TSE_LEVELS]
            ],
        }

    def controls(self, view: SeatView[Any, Any]) -> Context:
        settings: Settings = view.settings
        usual = -(-settings.shares // (settings.orders * UNIT)) * UNIT
        others = sorted(set(SIZES) - {usual}, key=lambda size: abs(size - usual))[: len(SIZES) - 1]
        return {
            "sizes": sorted(size for size in (usual, *others) if size < settings.shares),
            "usual": usual,
            "has_price": settings.ways.allows(Ways.PRICE),
            "has_free": settings.ways.allows(Ways.R_CROSS),
            "fee": yen_a_share(settings.commission * BASE_PRICE),
        }

    def own(self, view: SeatView[Any, Any]) -> Context:
        assert isinstance(view, CustomerView)
        orders = view.market.orders
        return {
            "to_buy": figure(view.settings.shares - view.position),
            "is_travelling": any(order.travelling for order in orders),
            "waiting": [
                (order, {"do": "cancel", "id": order.id})
                for order in orders
                if not order.travelling and not order.price
            ],
        }

    def hidden(self, game: AnyGame) -> Context:
        assert isinstance(game, BestExecution)
        dark = game.market.view(Audience.REFEREE).venues[-1]
        accounts, target = game.accounts, game.settings.shares
        behind = nlargest(CUSTOMERS_SHOWN, accounts, key=lambda name: -accounts[name].position)
        return {
            "dark": dark.sells[:TSE_LEVELS],
            "customers": [
                {
                    "trader": trader,
                    "is_robot": is_robot(trader),
                    "to_buy": figure(target - accounts[trader].position),
                    "orders": game.settings.orders - game.executions.tally(trader).orders,
                    "improvement": yen(game.executions.tally(trader).improvement),
                }
                for trader in behind
            ],
        }

    def levers(self, game: AnyGame) -> Context:
        return {"systems": SYSTEM_CHOICES, "venues": [venue.value for venue in Venue]}

    def answer(self, entry: m.Entry, game: AnyGame) -> str:
        words = self.words(game.market.setup)
        if entry.refusal:
            return super().answer(entry, game)
        if entry.actor == m.HOST:
            is_order = isinstance(entry.command, sor.Route | sor.Rest)
            told = next((e for e in entry.events if isinstance(e, game.engine.event_types)), None)
            return words.event(told) if told and not is_order else _("Done.")
        match entry.command, entry.events:
            case sor.Route(), [sor.Routed() as decision, *_more]:
                return _routed(decision, words)
            case sor.Direct(venue=venue, quantity=quantity), events:
                return _sent_direct(venue, quantity, events)
        return _("Your order is cancelled.")

    def why_refused(self, refusal: Refused, words: AnyNarrator) -> str:
        match refusal:
            case messages.OnlyCashBuys():
                return _("In this activity you only buy, today, for cash and at the usual fee.")
            case messages.NotThisWay(allowed=allowed):
                return str(_ONLY_WAY[allowed])
            case messages.OrdersUsedUp(limit=limit):
                return _("You have used all your orders. The limit is %(limit)s.") % {
                    "limit": limit
                }
            case messages.NothingLeftToBuy(shares=target):
                return _("You have bought or ordered all your %(shares)s.") % {
                    "shares": shares(target)
                }
        return super().why_refused(refusal, words)


def _venue_row(each: sor.VenueView, benchmark: Decimal | None, *, by_hand: bool) -> Context:
    venue = each.venue
    best = each.sells[0] if each.sells and each.status is Status.OPEN else None
    row: Context = {
        "name": venue.value,
        "stopped": STOPPED.get(each.status, ""),
        "delay": delay_text(each.delay_ms) if each.delay_ms >= SLOW_MS else "",
        "volume": figure(each.volume),
        "is_direct": by_hand and venue in DIRECT_VENUES,
    }
    if best is None:
        return row
    saving = benchmark - best.price if benchmark else Decimal(0)
    return row | {
        "price": f"{best.price:,.1f}",
        "limit": "" if venue is Venue.TSE else str(best.price),
        "quantity": figure(best.quantity),
        "saving": f"{saving:.1f}" if saving > 0 else "",
        "is_dearer": saving < 0,
        "width": percent(min(max(saving, Decimal(0)), FULL_BAR_YEN), FULL_BAR_YEN),
    }


def _routed(decision: sor.Routed, words: AnyNarrator) -> str:
    sent: Counter[Venue] = Counter()
    for part in decision.parts:
        sent[part.venue] += part.quantity
    parts = ", ".join(
        _("%(shares)s to %(venue)s") % {"shares": figure(quantity), "venue": venue}
        for venue, quantity in sent.items()
    )
    sentence = _("The router sends %(parts)s.") % {"parts": parts}
    is_unusual = decision.stand_in or any(check.passed is False for check in decision.checks)
    return paragraph([sentence, words.why(decision)]) if is_unusual else sentence


def _sent_direct(venue: Venue, quantity: int, events: list[Any]) -> str:
    receipt = next((event for event in events if isinstance(event, sor.Receipt)), None)
    facts = {"venue": venue, "wanted": figure(quantity)}
    if receipt is None and venue == Venue.TSE:
        return _("Your order waits until the TSE can fill it.")
    if receipt is None:
        return _("Too late: that offer on %(venue)s has gone.") % facts
    facts |= {
        "filled": figure(receipt.filled),
        "price": yen_a_share(receipt.value / receipt.filled),
    }
    if receipt.open:
        return _("%(venue)s had only %(filled)s of your %(wanted)s, at %(price)s a share.") % facts
    return _("You bought %(filled)s on %(venue)s, at %(price)s a share.") % facts
