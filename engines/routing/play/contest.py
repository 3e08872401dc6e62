"""The strategies and findings by which the game is tested."""

from collections.abc import Iterable, Sequence
from random import Random
from typing import Final

from engines.messages import Command
from engines.routing import AwayTrade, TseTrade, Venue
from engines.routing.play import rivals
from engines.routing.play.offers import Offer
from engines.routing.play.rivals import Choice, by_hand, by_router, each_turn
from engines.routing.play.settings import Ways
from engines.routing.play.turns import compare_routers, moves_of
from engines.routing.play.view import CustomerView
from engines.routing.venues import DIRECT_VENUES
from engines.simulation.contest import Button, Contest, Finding
from engines.simulation.messages import Pass
from engines.simulation.records import PlayedRound

_ROUTERS: Final = (Ways.PRICE, Ways.R_CROSS)


def buttons(view: CustomerView) -> list[Button]:
    if not view.shares_left:
        return []
    ways = view.settings.ways
    routers = [way for way in _ROUTERS if ways.allows(way)]
    taps = [by_hand(view, offer) for offer in _named(view)] if ways.allows(Ways.HAND) else []
    taps += [by_router(view, way) for way in routers]
    if _can_wait(view):
        halves = [by_router(view, way, view.settings.half_block) for way in routers]
        halves.insert(ways.allows(Ways.PRICE), Pass())
        taps += halves
    return [[command] for command in taps]


def findings(rounds: Sequence[PlayedRound]) -> list[Finding]:
    moves = [move for played in rounds for move in moves_of(played)]
    rich, poor = (compare_routers(moves, with_bargains=each) for each in (True, False))
    if rich is None or poor is None:
        return []
    return [
        Finding("cost_of_free", float(rich.cost_of_free), rich.cost_of_free > 0),
        Finding("saving_of_free", float(-poor.cost_of_free), poor.cost_of_free < 0),
    ]


def _named(view: CustomerView) -> list[Offer]:
    return [offer for offer in rivals.best_offers(view) if offer.venue in DIRECT_VENUES]


def _can_wait(view: CustomerView) -> bool:
    return view.turn is not None and not view.turn.is_last


def _always(way: Ways) -> Choice:
    return lambda view, _chance: by_router(view, way)


def _in_halves(way: Ways) -> Choice:
    return lambda view, _chance: by_router(
        view, way, view.settings.half_block if _can_wait(view) else None
    )


def _after_waiting(view: CustomerView, _chance: Random) -> Command:
    return Pass() if _can_wait(view) else by_router(view, Ways.PRICE)


def _on_the_tse(view: CustomerView, _chance: Random) -> Command:
    return by_hand(view, next(offer for offer in _named(view) if offer.venue is Venue.TSE))


def _cheapest_by_hand(view: CustomerView, _chance: Random) -> Command:
    return by_hand(view, min(_named(view), key=lambda offer: offer.price))


def _by_size_alone(view: CustomerView, _chance: Random) -> Command:
    is_small = view.shares_left < view.settings.half_block
    return by_router(view, Ways.R_CROSS if is_small else Ways.PRICE)


def _as_the_last_trade(view: CustomerView, _chance: Random) -> Command:
    trades = [event for _at, event in view.tape if isinstance(event, AwayTrade | TseTrade)]
    away = [trade.venue for trade in trades if trade.venue is not Venue.TSE]
    return by_router(view, Ways.R_CROSS if away[-1:] == [Venue.R_CROSS] else Ways.PRICE)


def _only_once(view: CustomerView, _chance: Random) -> Iterable[Command]:
    return [] if view.latest else [by_router(view, Ways.PRICE)]


_CHOICES: Final[dict[str, Choice]] = {
    "always the price router": _always(Ways.PRICE),
    "always the free router": _always(Ways.R_CROSS),
    "always the TSE": _on_the_tse,
    "price router, in halves": _in_halves(Ways.PRICE),
    "free router, in halves": _in_halves(Ways.R_CROSS),
    "waits, then price router": _after_waiting,
    "cheapest Buy button": _cheapest_by_hand,
    "either router at random": rivals.either_router,
    "free if small, else price": _by_size_alone,
    "copies the last trade": _as_the_last_trade,
}

CONTEST: Final = Contest(
    thoughtful={"customer": rivals.thoughtful},
    buttons=buttons,
    findings=findings,
    mindless={
        "customer": {
            **{name: each_turn(choose) for name, choose in _CHOICES.items()},
            "acts only once": _only_once,
        }
    },
)
