"""Problems on the price router: how it splits an order, and what the split saves."""

from decimal import Decimal
from random import Random

from django.utils.translation import gettext as _

from engines.routing import Venue
from marketlab.kit.exercises.formats import figure
from marketlab.kit.exercises.problem import Problem, Slip
from marketlab.kit.exercises.units import SHARES
from marketlab.kit.narrator import shares
from marketlab.kit.story import Line
from marketlab.markets.arrowhead.practice.book import UNIT, YEN, yen
from marketlab.markets.routing.practice.routed_order import RoutedOrder


def split(chance: Random, level: int) -> Problem | None:
    routed = RoutedOrder.drawn(chance, level)
    offer = chance.choice(routed.offers)
    got, venue = routed.filled_on(offer.venue), offer.venue
    is_tied = sum(each.price == offer.price for each in routed.offers) > 1
    if venue is routed.down or (level == 2 and not is_tied and venue is not Venue.TSE):
        return None
    if got in (0, offer.quantity) and chance.random() < 0.92:
        return None
    slips = [
        Slip(
            routed.order.quantity if venue is Venue.TSE else 0,
            _("Look for the prices that beat or match the benchmark, and take them in turn."),
        ),
        Slip(offer.quantity, _("That is all it shows. See what is left when its turn comes.")),
    ]
    if routed.stays_whole:
        check = _("Compare the PTS prices with the TSE's high and low before you split.")
        slips = [Slip(size, check) for size in range(0, routed.order.quantity, UNIT)]
    facts = {"venue": venue.value, "shares": shares(got)}
    last = Line(_("So the total on %(venue)s is %(shares)s.") % facts)
    return routed.problem(
        _("How many shares trade on %(venue)s?") % facts, got, SHARES, slips, last
    )


def improvement(chance: Random, level: int) -> Problem | None:
    routed = RoutedOrder.drawn(chance, level)
    saved, size = routed.receipt.improvement or Decimal(), routed.order.quantity
    away = [fill for fill in routed.receipt.fills if fill.improvement]
    if len(away) < 2 and not (routed.stays_whole and chance.random() < 0.3):
        return None
    benchmark, sign = routed.decision.benchmark or Decimal(), routed.order.side.sign
    gains = [((benchmark - each.price) * sign, each.quantity) for each in routed.offers]
    slips = [
        Slip(
            max(gain for gain, _size in gains) * size,
            _("Only some of the shares get the best price. Each trade has its own."),
        ),
        Slip(
            sum((gain * shown for gain, shown in gains if gain > 0), Decimal()),
            _("That counts every better-priced share on show. Count only those that trade."),
        ),
        Slip(routed.receipt.value, _("That is the value traded. Compare it with the benchmark.")),
        Slip(saved / size, _("That is the gain on one share. Give it for the whole order.")),
    ]
    addends = " + ".join(f"{f.quantity:,} × {figure(f.improvement / f.quantity)}" for f in away)
    last = (
        Line(_("Add up the gains."), f"{addends} = {yen(saved)}")
        if away
        else Line(_("Every share trades at the benchmark, so nothing is gained."))
    )
    return routed.problem(_("What is the price improvement, in yen?"), saved, YEN, slips, last)
