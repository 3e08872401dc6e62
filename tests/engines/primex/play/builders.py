"""Rounds of the shipped Primex activities, set up for a test."""

from functools import cache
from pathlib import Path

from msgspec.structs import replace

from engines.messages import Cancel, Side
from engines.primex import Order, Respond
from engines.simulation.activity import RoundPlan, read_activity
from engines.simulation.messages import HOST
from engines.simulation.round import Round

FIXTURES = Path(__file__).parents[4] / "fixtures"
SEATS = {"ann": "crowd", "bob": "crowd", "cus": "customer", "mak": "pamm"}


@cache
def shipped(name):
    return read_activity((FIXTURES / "activities" / f"{name}.json").read_bytes())


@cache
def released(name):
    """As release 1 shipped it, with none of the later mechanics."""
    return read_activity((FIXTURES / "stored/activities/release-1" / f"{name}.json").read_bytes())


class QuietRound(Round):
    """No robots, and no scripted order for a minute: the one at second 0 is withdrawn."""

    def __init__(self, seconds=180, **settings):
        activity = released("the-crowd")
        plan = RoundPlan("Test", seconds, settings={"seconds_between_orders": 60} | settings)
        roles = tuple(replace(role, at_least=0) for role in activity.roles)
        super().__init__(replace(activity, roles=roles, rounds=(plan,)), 0, seed=1)
        self.deal(SEATS)
        self.game = self.games[0]
        if self.game.public_view().market.auctions:
            self.host(Cancel("o1"))

    def host(self, command):
        return self.give(0, HOST, command)

    def deal_until(self, trader, cents):
        """Run on to the start of the next wave in which a trader has this cost."""
        while self.game.seat_view(trader).market.desk.cost_cents != cents:
            self.advance(self.game.public_view().market.wave.ends_ms)

    def auction(self, side=Side.BUY, quantity=500, trader="public", **options):
        return self.host(Order("", side, quantity, trader=trader, **options)).events[-1].auction

    def respond(self, trader, auction, offset=0, quantity=500):
        return self.act(trader, Respond("", auction, quantity, offset=offset))

    def send(self, trader, quantity=500, **options):
        return self.act(trader, Order("", self.side_of(trader), quantity, **options))

    def side_of(self, trader):
        return Side(self.game.accounts[trader].brief["side"])

    def lines(self, trader):
        return {line.kind: line.amount for line in self.game.score(trader).lines}
