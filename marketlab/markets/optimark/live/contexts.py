"""What the templates in markets/optimark/live/ are drawn from."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Final, NamedTuple

import msgspec
from django.utils.translation import gettext as _

from engines.messages import Side
from engines.optimark import COLUMN_SHARES, OpenProfile, Profile, Setup
from engines.optimark.play.funds import FUNDS
from engines.optimark.play.game import BlockDesk
from engines.optimark.play.outcomes import shares_willing
from engines.optimark.play.settings import TICK, Order, Settings, furthest_price, grid_prices
from engines.optimark.play.shapes import Shapes
from engines.optimark.play.view import CYCLES_KEPT, CycleResult, DeskView, Seat, SentProfile
from engines.prices import MS_PER_SECOND
from engines.simulation.messages import HOST
from engines.simulation.views import PublicView
from marketlab.kit.money import DOLLARS, money
from marketlab.kit.types import Context
from marketlab.markets.optimark.editor import Editor
from marketlab.markets.optimark.grids import Plane, Shape
from marketlab.markets.optimark.labels import brief, full, percent
from marketlab.markets.optimark.live.amounts import whole_dollars
from marketlab.markets.optimark.words import DeskWords

MOST_PROFILES_SHOWN: Final = 12
WORDS: Final = DeskWords(Setup(TICK))


class Bar(NamedTuple):
    text: str
    width: str

    @classmethod
    def of(cls, shares: int, most: int) -> "Bar | None":
        return cls(brief(shares), percent(shares, most)) if shares else None


def public(view: PublicView[Settings, DeskView]) -> Context:
    market = view.market
    cycles: list[CycleResult | None] = [*market.cycles]
    cycles += [None] * (CYCLES_KEPT - len(cycles))
    columns = [dict(cycle.shares_at) if cycle else {} for cycle in cycles]
    most = max((shares for column in columns for shares in column.values()), default=0)
    return {
        "cycle_ms": min(view.settings.cycle_seconds * MS_PER_SECOND, view.ends_ms),
        "is_last_cycle": market.next_cycle_ms == view.ends_ms,
        "latest": cycle_sentence(market.cycles[-1]) if market.cycles else "",
        "quote_shares": view.settings.quote_thousands * COLUMN_SHARES,
        "cycles": cycles,
        "rows": [
            (price, [Bar.of(column.get(price, 0), most) for column in columns])
            for price in grid_prices(market.midpoint)
        ],
    }


def cycle_sentence(cycle: CycleResult) -> str:
    facts = {"number": str(cycle.number), "shares": full(cycle.volume)}
    if not cycle.volume:
        return _("Cycle %(number)s: nothing traded.") % facts
    facts["low"], facts["high"] = (WORDS.price(cycle.shares_at[end][0]) for end in (0, -1))
    if len(cycle.shares_at) == 1:
        return _("Cycle %(number)s: %(shares)s shares at %(low)s.") % facts
    return _("Cycle %(number)s: %(shares)s at %(low)s to %(high)s.") % facts


def editor(seat: Seat) -> Editor:
    market, order = seat.market, Shapes(seat).order
    worth = (
        (order.urgent // COLUMN_SHARES, order.urgent_worth),
        (order.shares // COLUMN_SHARES, order.patient_worth),
    )
    return Editor(
        grid_prices(market.midpoint),
        WORDS,
        columns=max(Shapes(seat).left // COLUMN_SHARES, 1),
        side=Order.of(seat.brief).side,
        quote=market.quote,
        regions=market.profiles[0].profile.regions if market.profiles else (),
        worth=worth if seat.settings.new_orders else (),
    )


def own(seat: Seat) -> Context:
    shapes = Shapes(seat)
    sent = seat.market.profiles[0] if seat.market.profiles else None
    return {
        "editor": editor(seat),
        "starts": msgspec.json.encode(shapes.ready_made()).decode(),
        "order": shapes.order,
        "urgent": brief(shapes.order.urgent),
        "patient": brief(shapes.order.shares - shapes.order.urgent),
        "score": whole_dollars(seat.score.total),
        "last_order": _last_order(seat),
        "left": shapes.left,
        "sent": sent,
        "furthest": furthest_price(sent.profile) if sent else None,
    }


def _last_order(seat: Seat) -> Context | None:
    if (result := seat.market.last_order) is None:
        return None
    is_buyer = Order.of(seat.brief).side is Side.BUY
    if result.traded:
        facts = {
            "shares": brief(result.traded),
            "price": f"{result.amount / result.traded:.2f}",
            "gain": money(result.gain, DOLLARS, is_signed=True),
        }
        bought, sold = (
            _("Bought %(shares)s at %(price)s: %(gain)s."),
            _("Sold %(shares)s at %(price)s: %(gain)s."),
        )
        outcome = (bought if is_buyer else sold) % facts
    else:
        outcome = _("No trade for that client.")
    fund = ""
    if result.fund_limit is not None:
        fund = _("The fund's limit: %(price)s.") % {"price": WORDS.price(result.fund_limit)}
    return {"outcome": outcome, "fund": fund, "gain": result.gain}


def hidden(game: BlockDesk) -> Context:
    profile_of = dict(game.open_profiles.profile_of)
    # On a scale that held the funds, the desks' profiles would be too small to read.
    funds = [profile_of.pop(name) for name in FUNDS.values() if name in profile_of]
    waiting = [sent for sent in profile_of.values() if sent.can_trade]
    prices = grid_prices(game.public_view().market.midpoint)
    demand, supply = (
        shares_willing(
            (_untraded_part(sent) for sent in waiting if sent.profile.side is side), prices
        )
        for side in Side
    )
    most = max(*demand.values(), *supply.values(), 0, 1)
    left = [trader for trader in game.accounts if game.shares_left(trader)]
    return {
        "depth": [(at, Bar.of(demand[at], most), Bar.of(supply[at], most)) for at in prices],
        "cards": _cards(list(profile_of.values())[:MOST_PROFILES_SHOWN], game),
        "funds": [
            (each.profile.side, brief(_remaining(each)), furthest_price(each.profile))
            for each in funds
        ],
        "not_shown": max(len(profile_of) - MOST_PROFILES_SHOWN, 0),
        "silent": sum(trader not in profile_of for trader in left),
        "finished": len(game.accounts) - len(left),
    }


def _untraded_part(sent: SentProfile) -> Profile:
    return msgspec.structs.replace(sent.profile, cap=_remaining(sent))


def _remaining(sent: SentProfile) -> int:
    largest = max(region.max for region in sent.profile.regions if region.priority)
    return min(largest, sent.profile.cap or largest) - sent.traded


class Card(NamedTuple):
    trader: str
    stand_in: str
    """What to call the trader when no nickname is shown."""
    side: Side
    shares: str
    furthest: Decimal
    view_box: str
    paths: list[tuple[int, str]]


def _cards(profiles: Sequence[SentProfile], game: BlockDesk) -> list[Card]:
    shown = [OpenProfile(s.profile, s.traded, _remaining(s), s.can_trade) for s in profiles]
    plane = Plane(shown, game.open_profiles.quote, WORDS)
    return [
        Card(
            trader := each.profile.trader or HOST,
            _stand_in(trader),
            each.profile.side,
            brief(each.remaining),
            furthest_price(each.profile),
            plane.view_box,
            plane.draw(Shape(each.profile, each.traded, TICK)).paths,
        )
        for each in shown
    ]


def _stand_in(trader: str) -> str:
    return _("Instructor") if trader == HOST else _("A student")
