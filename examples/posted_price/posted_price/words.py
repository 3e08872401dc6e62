"""Each command and event as a sentence."""

from decimal import Decimal

from django.utils.translation import gettext as _

from engines.messages import Cancelled, Command, Event
from marketlab.kit.money import DOLLARS, money
from marketlab.kit.narrator import Narrator
from posted_price import messages as m


class Words(Narrator[m.Setup]):
    echoes = (Cancelled, m.Posted, m.Bought)
    share_fields = frozenset({"quantity", "left"})

    def price(self, value: Decimal) -> str:
        return money(value, DOLLARS)

    def opening(self) -> str:
        return _("Sellers post their prices, and each buyer chooses one offer.")

    def command(self, command: Command) -> str:
        match command:
            case m.Post():
                return self.say(command, _("Offer %(quantity)s at %(price)s."))
            case m.Buy():
                return self.say(command, _("Buy %(quantity)s from %(offer)s."))
        return super().command(command)

    def event(self, event: Event) -> str:
        match event:
            case m.Posted():
                return self.say(event, _("%(id)s offers %(quantity)s at %(price)s."))
            case m.Bought():
                return self.say(event, _("%(buy)s buys %(quantity)s from %(sell)s at %(price)s."))
        return super().event(event)

    def why(self, event: Event) -> str:
        match event:
            case m.Bought() if event.price == event.cheapest:
                return _("No seller was asking less.")
            case m.Bought():
                return self.say(event, _("The buyer chose it, though another asked %(cheapest)s."))
            case m.PriceNotAllowed():
                return self.say(event, _("Ask a whole number of dollars, from $1 to %(highest)s."))
            case m.NoSuchOffer():
                return self.say(event, _("%(offer)s has nothing on sale. Choose another offer."))
            case m.TooFewLeft():
                return self.say(event, _("%(offer)s has only %(left)s left."))
        return super().why(event)
