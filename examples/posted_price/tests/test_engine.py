from decimal import Decimal
from pathlib import Path
from random import Random

from engines import Audience, Cancel, Scenario, read_scenario, run
from engines.messages import HIDDEN, Cancelled
from engines.scenario import mismatches
from marketlab.kit.testing.laws import assert_laws
from marketlab.kit.testing.schemas import assert_matches_snapshot, market_schemas
from posted_price import messages as m
from posted_price.engine import PostedPrice
from posted_price.game import PriceWar

HERE = Path(__file__).parent
FILES = sorted((HERE.parent / "posted_price/fixtures/scenarios/posted_price").glob("*.json"))
SHIPPED = [read_scenario(file.read_bytes()) for file in FILES]


def street(**prices):
    market = PostedPrice(m.Setup())
    for seller, price in prices.items():
        market.apply(m.Post(seller, Decimal(price), 3))
    return market


def random_scenario(seed):
    chance, steps = Random(seed), []
    for number in range(40):
        new, old = f"o{number}", f"o{chance.randint(max(number - 5, 0), number)}"
        post = m.Post(new, Decimal(chance.randint(0, 110)), 3, chance.choice("ABC"))
        buy = m.Buy(chance.choice([new, new, old]), old, chance.randint(1, 4))
        steps.append(chance.choice([post, post, buy, buy, Cancel(old)]))
    return Scenario("posted_price", m.Setup(), tuple(steps))


def test_a_buyer_pays_the_price_of_the_offer_that_they_chose():
    assert street(A=14, B=12).apply(m.Buy("me", "A", 2)) == [
        m.Bought(buy="me", sell="A", price=14, quantity=2, cheapest=12)
    ]


def test_a_new_price_replaces_the_sellers_old_one():
    market = street(A=14)
    assert market.apply(m.Post("A-2", Decimal(11), 5, trader="A")) == [
        Cancelled("A", 3),
        m.Posted("A-2", price=11, quantity=5),
    ]
    assert market.apply(m.Buy("me", "A")) == [m.NoSuchOffer("me", "A")]


def test_a_refusal_says_what_would_be_accepted():
    market = street(A=14)
    assert market.apply(m.Buy("me", "A", 4)) == [m.TooFewLeft("me", "A", left=3)]
    for price in ("0", "12.5", "100"):
        assert market.apply(m.Post("B", Decimal(price), 1)) == [m.PriceNotAllowed("B", highest=99)]


def test_only_the_seller_and_the_referee_see_whose_an_offer_is():
    viewers = ("A", Audience.REFEREE, "B", Audience.PUBLIC)
    seen = [street(A=14).view(viewer).offers[0].trader for viewer in viewers]
    assert seen == ["A", "A", HIDDEN, HIDDEN]


def test_the_shipped_scenarios_give_what_they_expect():
    assert [mismatch for scenario in SHIPPED for mismatch in mismatches(run(scenario))] == []


def test_the_engine_obeys_the_laws():
    assert_laws([*SHIPPED, *map(random_scenario, range(50))])


def test_stored_formats_stay_readable():
    assert_matches_snapshot(HERE / "schemas.json", market_schemas(PostedPrice, PriceWar))
