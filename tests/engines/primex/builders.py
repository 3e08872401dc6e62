"""Commands and expected events written from the customer's side, so that tests mirror."""

from decimal import Decimal

from engines import primex as px
from engines.messages import HIDDEN, Side, Wait

BID = Decimal(20)
CENT = Decimal("0.01")


class Customer:
    """A Primex market, driven from the point of view of a customer on `side`."""

    def __init__(self, side):
        self.side = side
        self.crowd = side.opposite
        self.start()

    def start(self, spread=10, traders=None, **setup):
        self.ask = BID + spread * CENT
        sizes = (700, 1000) if self.side is Side.BUY else (1000, 700)  # the customer's is 1,000
        traders = {"mm": px.Trader(pamm=True), **(traders or {})}
        self.market = px.Primex(px.Setup(BID, sizes[0], self.ask, sizes[1], traders, **setup))
        self.apply = self.market.apply

    def price(self, cents):
        """The price that is `cents` better than the quote, for the customer."""
        gain = Decimal(cents) * CENT
        return self.ask - gain if self.side is Side.BUY else BID + gain

    def quote(self, spread):
        self.ask = BID + spread * CENT
        return self.apply(px.Quote(BID, 1000, self.ask, 1000))

    def order(self, quantity, id="o", **options):
        return self.apply(px.Order(id, self.side, quantity, **options))

    def opposite(self, quantity, id="x", **options):
        return self.apply(px.Order(id, self.crowd, quantity, **options))

    def pri(self, id, quantity, offset, **options):
        return self.apply(px.Pri(id, self.crowd, quantity, offset, **options))

    def go_along(self, id, quantity=10_000):
        return self.apply(px.GoAlong(id, self.crowd, quantity))

    def respond(self, quantity=None, id="r", order="o", **options):
        return self.apply(px.Respond(id, order, quantity, **options))

    def wait(self, seconds):
        return self.apply(Wait(seconds))

    def account(self, trader):
        (account,) = self.market.view(trader).accounts
        return account

    def started(self, quantity, ends_ms=15_000):
        return px.AuctionStarted("o", "#1", self.side, quantity, ends_ms)

    def fill(self, other, quantity, cents, how, fee=0, auction="", order="o"):
        owner = self.market.owner_of(order)
        other_owner = {px.PAMM: owner, px.AWAY: HIDDEN}.get(other, self.market.owner_of(other))
        pair = [(order, owner), (other, other_owner)]
        (buy, buyer), (sell, seller) = pair if self.side is Side.BUY else reversed(pair)
        return px.Filled(
            buy,
            sell,
            self.price(cents),
            quantity,
            order=order,
            auction=auction,
            side=self.side,
            how=how,
            bid=BID,
            ask=self.ask,
            improvement=Decimal(cents) * CENT,
            buyer=buyer,
            seller=seller,
            fee=Decimal(fee),
            payer=other if fee else None,
        )

    def brief(self, events):
        """Only the trades: the ids on the customer's side and the other, shares, cents gained."""
        return [
            (
                *((each.buy, each.sell) if self.side is Side.BUY else (each.sell, each.buy)),
                each.quantity,
                abs(each.price - self.price(0)) / CENT,
            )
            for each in events
            if isinstance(each, px.Filled)
        ]
