"""Random scenarios, crowded enough that the rules keep running into each other."""

from decimal import Decimal
from random import Random

from engines import primex as px
from engines.messages import Cancel, Side, Wait
from engines.scenario import Scenario

TRADERS = {
    "<mm>": px.Trader(pamm=True),
    "<mm2>": px.Trader(pamm=True, firm="f"),
    "<ann>": px.Trader(firm="f", credit_limit=Decimal(400_000)),
    "<bob>": px.Trader(watching=False),
}
NAMES = (*TRADERS, "<eve>")
FIRMS = {"f": px.Firm(Decimal(1_500_000))}


def random_scenario(seed):
    """Names and ids are written in <>, so that a search for one cannot find another."""
    chance = Random(seed)
    quote = _quote(chance)
    setup = px.Setup(quote.bid, quote.bid_size, quote.ask, quote.ask_size, TRADERS, FIRMS)
    return Scenario("primex", setup, tuple(_step(chance, n) for n in range(chance.randint(5, 60))))


def _quote(chance):
    bid = Decimal(chance.randint(1998, 2002)) / 100
    ask = bid + Decimal(chance.choice([0, 1, 2, 4, 5, 6, 7, 10])) / 100
    return px.Quote(bid, chance.choice([100, 1000]), ask, chance.choice([300, 2000]))


def _step(chance, number):
    pick = chance.choice
    new, recent = f"<{number}>", f"<{number - chance.randint(1, 4)}>"
    side, trader = pick(list(Side)), pick(NAMES)
    price = Decimal(chance.randint(1997, 2012)) / 100
    size = pick([99, 100, 101, 333, 1000, 2501, 10_001])
    condition = pick(
        [
            {"trader": trader},
            {"trader": trader, "min_improvement": chance.randint(1, 4)},
            {"trader": pick(NAMES[:2]), "match": pick(list(px.Match))},
            {"trader": "<mm>", "match": px.Match.TWO_CENT},
            {"trader": "<mm>", "guarantee": pick([px.Guarantee(250), px.Guarantee(multiple=2)])},
        ]
    )
    offer = pick([{"offset": chance.randint(-1, 8)}, {"price": price}])
    pri = (pick([1000, 3000, 25_000]), chance.randint(0, 7), pick([None, 50, 400]), pick([1, 5]))
    weighted = [
        (20, px.Order(new, side, size, None, pick([0, 15, 30]), route=size == 333, **condition)),
        (6, px.Order(new, side, size, price, route=pick([True, False]), **condition)),
        (7, px.Pri(new, side, *pri, trader)),
        (1, px.GoAlong(new, side, 10_000, trader)),
        (10, px.Respond(new, recent, pick([1, 100, 600]), trader=trader, **offer)),
        (2, px.Respond(new, recent, all=True, trader=trader)),
        (2, px.Cross(new, pick([10_000, 30_000]), pick(NAMES[:3]))),
        (8, _quote(chance)),
        (4, Wait(Decimal(pick([1, 14, 15])))),
        (2, Cancel(recent)),
        (1, px.EndDay()),
        (1, px.Watch(trader, pick([True, False]))),
        (1, px.Divert(trader, size)),
        (1, px.SetCreditLimit(trader, pick([None, Decimal(100_000)]))),
        (1, px.SetClearingLimit("f", pick([None, Decimal(500_000)]))),
    ]
    weights, commands = zip(*weighted, strict=True)
    return chance.choices(commands, weights)[0]
