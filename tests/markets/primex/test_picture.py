from decimal import Decimal

import pytest
from msgspec.structs import replace

from engines import primex as px
from engines.messages import Audience, Cancel, Side
from engines.scenario.run import run
from marketlab.kit.registry import market_named
from marketlab.markets.primex.beat_view import view_at_beat
from marketlab.markets.primex.manifest import MANIFEST
from marketlab.markets.primex.picture import picture
from marketlab.markets.primex.ruler import Ruler
from marketlab.markets.primex.tickets import Tickets
from marketlab.paths import FIXTURES
from tests.engines.primex.random_scenarios import NAMES, random_scenario
from tests.markets.primex.sandbox import reply, scenario, text_of

SHIPPED = sorted(path.stem for path in (FIXTURES / "scenarios" / "primex").glob("*.json"))


def drawn(played, position=None, **options):
    timeline = MANIFEST.timeline(played)
    at = timeline.length if position is None else position
    return text_of(MANIFEST.draw(timeline.moment(at, options=options)))


@pytest.mark.parametrize("slug", SHIPPED)
def test_every_position_of_a_shipped_scenario_is_drawn(slug):
    played = market_named("primex").scenario(slug)
    for position in range(MANIFEST.timeline(played).length + 1):
        for viewer in ("", "public", "trader:Ben"):
            assert "px-ruler" in reply(played, position=position, show_viewer=viewer).html


@pytest.mark.parametrize("seed", range(8))
def test_random_runs_are_drawn_and_agree_with_the_engine(seed):
    played = random_scenario(seed)
    timeline = MANIFEST.timeline(played)
    for position in range(timeline.length + 1):
        for viewer in (Audience.PUBLIC, *NAMES[:2]):
            assert "px-ruler" in MANIFEST.draw(timeline.moment(position, viewer))
        moment = timeline.moment(position)
        if moment.is_settled:
            running = {t.auction: t.left for t in Tickets(moment.turns).all if t.is_open}
            assert running == {each.auction: each.quantity for each in moment.after.auctions}
    finished = run(played)
    savings = finished.market.report(moment.history)["savings"]
    assert {t.id: t.saving for t in Tickets(moment.turns).all if t.fills} == {
        name: Decimal(saving) for name, saving in savings.items()
    }


@pytest.mark.parametrize("junk", ["", "-1", "9" * 40, "<b>", "trader:", "１e9"])
def test_junk_options_change_nothing_that_matters(junk):
    played = market_named("primex").scenario("beat-the-quote")
    html = reply(played, show_order=junk, show_viewer=junk, show_boxes=junk).html
    assert "Bid $20.00" in text_of(html)


@pytest.mark.parametrize(
    ("ask", "numbers"),
    [
        ("20", []),
        ("20.01", ["0", "0.5", "1"]),
        ("20.10", [str(cents) for cents in range(11)]),
        ("25", ["0", "100", "200", "300", "400", "500"]),
    ],
)
def test_the_ruler_suits_its_spread(ask, numbers):
    assert [tick.label for tick in Ruler(Decimal(20), Decimal(ask)).ticks if tick.label] == numbers


@pytest.mark.parametrize("side", Side)
def test_each_cent_of_the_ruler_has_its_own_stretch(side):
    assert Ruler(Decimal(20), Decimal("20.02"), side).targets == [
        (Decimal(20), "0.00%", "25.00%"),
        (Decimal("20.01"), "25.00%", "50.00%"),
        (Decimal("20.02"), "75.00%", "25.00%"),
    ]
    assert Ruler(Decimal(20), Decimal(25), side).targets == []


def test_a_bar_grows_from_the_customers_public_price():
    quote, gain = (Decimal(20), Decimal("20.10")), Decimal("0.03")
    assert Ruler(*quote, Side.SELL).bar(gain)[:3] == ("0.00%", "30.00%", "30.00%")
    assert Ruler(*quote, Side.BUY).bar(gain)[:3] == ("70.00%", "30.00%", "70.00%")


def test_a_beat_does_not_give_away_the_next():
    told = drawn(market_named("primex").scenario("hidden-queue"), 5)
    assert "1,000 × 6¢ = $60 " in told
    assert "Ben: buy 1,000 at $20.03" in told
    assert "Dev: buy" not in told
    assert "× 3¢" not in told


def test_offers_move_with_the_quote_before_they_trade():
    played = scenario(
        px.Pri("Ben", Side.BUY, 1000, 3),
        px.Order("Ana", Side.SELL, 500, min_improvement=3),
        px.Quote(Decimal(21), 100, Decimal(22), 100),
        ask="20.01",
    )
    timeline = MANIFEST.timeline(played)
    [offer] = view_at_beat(timeline.moment(timeline.length - 1)).indications
    assert (offer.price, offer.quantity) == (Decimal("21.03"), 1000)


def test_each_of_two_orders_that_meet_has_its_own_saving():
    played = market_named("primex").scenario("meet-in-the-middle")
    assert "The seller gets $20 more" in drawn(played, order="0")
    assert "The buyer pays $50 less" in drawn(played, order="2")


def test_a_crowded_market_is_drawn_within_bounds():
    hidden = [px.Pri(f"p{n}", Side.SELL, 3000, n % 10) for n in range(100)]
    orders = [px.Order(f"o{n}", Side.SELL, 1000) for n in range(100)]
    responses = [px.Respond(f"r{n}", "#1", 10, 2) for n in range(50)]
    timeline = MANIFEST.timeline(scenario(*hidden, *orders, *responses))
    shown = picture(timeline.moment(timeline.length))
    assert [len(shown[part]) for part in ("cards", "flags", "rows")] == [3, 4, 4]
    assert (shown["more_auctions"], shown["more_indications"], shown["earlier_rows"]) == (
        97,
        96,
        46,
    )
    assert shown["focus"].saving == 10


def test_a_name_stays_text():
    html = reply(scenario(px.Pri("'><i>", Side.BUY, 3000, 1), px.Order("<i>", Side.BUY, 100))).html
    assert "<i>" not in html
    assert "&lt;i&gt;" in html


SECRETS = scenario(
    px.Pri("Ben", Side.BUY, 3000, 1),
    px.SetClearingLimit("House", Decimal(987_654)),
    px.SetCreditLimit("Ben", Decimal(876_543)),
    px.Order("Ana", Side.SELL, 4321, min_improvement=2),
    px.Respond("Cleo", "Ana", 100, 1),
    px.Respond("Sam-2", "#1", 100, 2, trader="Sam"),
    px.Order("Dev", Side.SELL, 1),
    Cancel("Ben"),
    Cancel("Sam-2"),
    Eli=px.Trader(credit_limit=Decimal(765_432)),
)
SECRET_WORDS = ("Ben", "House", "987,654", "876,543", "Ana", "Cleo", "Dev", "Eli", "at least 2")


def all_told(played, viewer):
    positions = range(MANIFEST.timeline(played).length + 1)
    return " ".join(
        text_of(reply(played, position=at, show_viewer=viewer).html) for at in positions
    )


def test_a_party_is_told_no_secret_of_another():
    everything, seen = all_told(SECRETS, ""), all_told(SECRETS, "trader:Sam")
    assert [word for word in SECRET_WORDS if word not in everything] == []
    assert [word for word in SECRET_WORDS if word in seen] == []
    assert "Sam-2 buys 100 shares at $20.02 from an unnamed seller" in seen
    assert "Nothing named Sam-2 is open" in seen


def test_a_firm_is_told_its_own_limit():
    assert "987,654" in all_told(replace(SECRETS, steps=SECRETS.steps[:2]), "trader:Marlow")
