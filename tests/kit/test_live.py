from decimal import Decimal

from marketlab.kit.live import LiveMarket
from marketlab.kit.registry import market_named


def test_the_default_brief_tells_prices_from_shares_and_keywords():
    market = market_named("arrowhead")
    words = market.words(market.scenario(market.sandbox.gallery[0].slug).setup)
    facts = {"value": "101", "quantity": "2000", "side": "buy"}
    assert LiveMarket().brief(facts, words) == {
        "value": words.price(Decimal(101)),
        "quantity": "2,000 shares",
        "side": "buy",
    }
