"""A problem on who fills an order."""

from random import Random

from django.utils.translation import gettext as _

from engines import primex as px
from marketlab.kit.exercises.problem import Problem, Slip
from marketlab.kit.exercises.units import SHARES
from marketlab.kit.narrator import shares
from marketlab.kit.story import Line
from marketlab.markets.primex.practice.auction import RandomAuction


def auction_fill(chance: Random, level: int) -> Problem | None:
    auction = RandomAuction(chance, level)
    offers: list[px.Pri | px.Respond] = [*(auction.responses or auction.hidden)]
    offer = chance.choice(offers)
    got = auction.run.filled(offer.id)
    if not auction.is_suitable or (got in (0, offer.quantity) and chance.random() < 0.9):
        return None
    ahead = [
        fill.quantity
        for fill in auction.fills
        if offer.id not in (fill.buy, fill.sell) and px.PAMM not in (fill.buy, fill.sell)
    ]
    slips = [
        Slip(offer.quantity or 0, _("That is all it offers. See what is left when its turn comes."))
    ]
    if auction.order.match:
        left = auction.order.quantity - sum(ahead)
        slips.insert(0, Slip(left, _("The market maker keeps half of the order for itself.")))
    slips.append(Slip(0, _("Some of the order is still unfilled when its turn comes.")))
    facts = {"id": offer.id, "shares": shares(got)}
    last = Line(_("So %(id)s trades %(shares)s.") % facts)
    return auction.problem(
        _("How many shares does %(id)s trade?") % facts, got, SHARES, slips, last
    )
