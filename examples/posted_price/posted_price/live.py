"""The game on a room's screens and in its debrief."""

from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from engines.simulation.records import PlayedRound
from engines.simulation.views import PublicView
from marketlab.kit.live import LiveMarket
from marketlab.kit.money import DOLLARS
from marketlab.kit.types import Context
from posted_price.game import PriceWar, Seat, Settings
from posted_price.messages import MAX_SHARES, Bought, View
from posted_price.picture import stalls
from posted_price.words import Words


class Live(LiveMarket):
    game = PriceWar
    words = Words
    currency = DOLLARS
    score_labels = {"sales": _("Sales"), "cost": _("Cost of the shares sold")}
    setting_labels = {
        "offers_seen": (_("Offers that a shopper sees"), _("They are picked at random.")),
    }

    def public(self, view: PublicView[Settings, View]) -> Context:
        return {"stalls": stalls(view.market)}

    def own(self, view: Seat) -> Context:
        own = (offer for offer in view.market.offers if offer.trader == view.trader)
        return {"offer": next(own, None)}

    def controls(self, view: Seat) -> Context:
        return {"quantity": MAX_SHARES}

    def measures(self, played: PlayedRound) -> dict[str, str]:
        trades = [trade for _entry, trade in played.events(Bought)]
        if not trades:
            return {}
        paid = sum(trade.price * trade.quantity for trade in trades)
        average = Decimal(paid) / sum(trade.quantity for trade in trades)
        return {str(_("Average price")): self.per_share(average)}
