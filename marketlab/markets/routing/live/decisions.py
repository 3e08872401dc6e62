"""Each student's costliest decision in a round with turns."""

from decimal import Decimal

from django.utils.translation import gettext as _

from engines.routing import Venue
from engines.routing.play.offers import Estimate
from engines.routing.play.settings import Ways
from engines.routing.play.turns import Move, moves_of
from engines.simulation.records import PlayedRound
from marketlab.kit.live import Decision
from marketlab.kit.money import YEN, money
from marketlab.kit.narrator import paragraph, shares


def way_name(way: Ways, venue: Venue | None) -> str:
    if venue:
        return venue.value
    return _("Price router") if way is Ways.PRICE else _("Free router")


def signed(amount: Decimal) -> str:
    return money(amount, YEN, places=0, is_signed=True)


def costliest(played: PlayedRound) -> dict[str, Decision]:
    """Each move is held against the way that looked best for the same shares at the same offers.

    Waiting is never blamed, since the next turn's offers could not be seen.
    """
    worst: dict[str, tuple[Decimal, Move, Estimate]] = {}
    for move in moves_of(played):
        if better := move.alternative:
            cost = Decimal(round(better.gain - move.result))
            if cost > (worst[move.trader][0] if move.trader in worst else 0):
                worst[move.trader] = cost, move, better
    return {
        trader: Decision(move.time_ms, _made(move), _alternative(better), cost)
        for trader, (cost, move, better) in worst.items()
    }


def _made(move: Move) -> str:
    facts = {
        "number": move.turn.began.order_number,
        "bought": shares(move.bought),
        "unbought": shares(move.unbought),
        "way": way_name(move.way, move.venue) if move.way else "",
        "result": signed(move.result),
    }
    sentences = []
    if move.bought:
        sentences.append(_("For client %(number)s you bought %(bought)s (%(way)s).") % facts)
    if move.unbought:
        sentences.append(_("Client %(number)s went without %(unbought)s.") % facts)
    return paragraph([*sentences, _("That came to %(result)s.") % facts])


def _alternative(better: Estimate) -> str:
    return _("At the same offers, another way (%(way)s) had all %(shares)s for %(result)s.") % {
        "way": way_name(better.way, better.venue),
        "shares": shares(better.shares),
        "result": signed(better.gain),
    }
