from decimal import Decimal

import pytest
from msgspec.structs import replace

from engines import routing as sor
from engines.messages import Audience, Refused, Side, Traded
from engines.routing.events import OWN_EVENTS
from engines.routing.refusals import REFUSALS
from engines.scenario import Scenario, run
from marketlab.markets.routing.words import Words
from tests.engines.routing.builders import ALPHA, J_MARKET, JAX, TSE, Mirror
from tests.engines.routing.scenarios import TRADERS, random_scenario

SETUP = sor.Setup(Decimal(1000), time="9:00")
WORDS = Words(SETUP)
RARE_STEPS = (sor.Route("huge", Side.BUY, 10**9), sor.Delay(JAX, Decimal(-1)), sor.NextDay())


def assert_reads_well(text):
    assert text.endswith("."), text
    assert not any(flaw in text for flaw in ("%(", "None", "  ", "_", "Decimal")), text


def test_every_command_and_event_has_words_for_every_viewer():
    told = set()
    for scenario in (Scenario("routing", SETUP, RARE_STEPS), *map(random_scenario, range(60))):
        words, finished = Words(scenario.setup), run(scenario)
        assert_reads_well(words.opening())
        for _time, command, events in finished.steps:
            assert_reads_well(words.command(command))
            told.add(type(command))
            for event in events:
                told.add(type(event))
                viewers = (Audience.REFEREE, Audience.PUBLIC, TRADERS[0])
                for seen in {finished.market.reveal(event, viewer) for viewer in viewers} - {None}:
                    assert_reads_well(words.event(seen))
                    if isinstance(seen, Traded | Refused | sor.Routed | sor.Receipt):
                        assert words.why(seen).endswith(".")
    assert told >= {*sor.Routing.command_types, *OWN_EVENTS, *REFUSALS}


@pytest.mark.parametrize("side", Side)
def test_every_cause_has_words_of_its_own(side):
    decision = Mirror(side).route(100)[0]
    bound = Decimal(1000)
    events = [
        *(sor.Held("a", TSE, side, None, 100, cause) for cause in sor.HoldCause),
        *(sor.Expired("a", JAX, 100, cause) for cause in sor.ExpiryCause),
        *(sor.PartMissed("a", JAX, bound, 200, 100, cause) for cause in sor.MissCause),
        *(replace(decision, stand_in=cause) for cause in sor.StandIn),
        *(replace(decision, passed_over=(sor.PassedOver(JAX, each),)) for each in sor.PassCause),
        *(
            replace(decision, checks=(sor.Check(each, False, None, bound),))
            for each in sor.Criterion
        ),
    ]
    reasons = {WORDS.why(event) for event in events}
    assert len(reasons) == len(events)
    for reason in reasons:
        assert_reads_well(reason)


def test_a_split_and_its_receipt():
    mirror = Mirror(Side.BUY)
    mirror.offer("j", J_MARKET, 200, "1000.4")
    decision, trade, _at_tse, receipt = mirror.route(300)
    assert [WORDS.event(event) for event in (decision, trade, receipt)] == [
        "The router splits me: 200 shares to J-Market at 1,000.4 yen; 100 shares to the TSE.",
        "On J-Market, me buys 200 shares from j at 1,000.4 yen.",
        "Receipt: me has bought 300 shares for 300,180 yen.",
    ]
    assert "gained 120 yen over the benchmark of 1,001 yen" in WORDS.why(receipt)


def test_a_closed_venue_gives_its_hours():
    (refusal,) = sor.Routing(replace(SETUP, time="18:00")).apply(
        sor.Direct("a", ALPHA, Side.BUY, 100, 1000)
    )
    assert WORDS.why(refusal) == "Cboe Alpha is closed. Its hours are: 8:20–16:00."
