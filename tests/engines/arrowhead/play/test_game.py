"""Rounds with one set of shares, as the activity files of release 1 play them."""

from decimal import Decimal
from hashlib import sha256
from pathlib import Path

import msgspec
import pytest

from engines.arrowhead import Amend, Halt, Order, Phase, Resume
from engines.arrowhead.play import GAME
from engines.arrowhead.play.messages import BeforeClientOrder, PullInjected
from engines.arrowhead.play.outcomes import fills_of, gains_of, paths_of, unfinished_shares
from engines.arrowhead.play.schedules import Equilibrium, Schedules
from engines.arrowhead.play.settings import SIDES, Settings
from engines.errors import InputError
from engines.messages import Side
from engines.simulation.activity import read_activity
from engines.simulation.journal_format import decoders_for
from engines.simulation.messages import HOST, Announce, MoveValue, NotYourOrder
from engines.simulation.records import PlayedRound
from engines.simulation.rehearsal import deal_roles, rehearse, rehearse_round
from engines.simulation.round import Round

FIXTURES = Path(__file__).parents[4] / "fixtures"
BELL, NEWS = (
    read_activity((FIXTURES / "stored/activities/release-1" / f"{name}.json").read_bytes())
    for name in ("opening-bell", "news-shock")
)
OWNERS = {"b": "buyer", "s": "seller"}
BROKERS = {"b": "buying_broker", "s": "selling_broker"}


def without_robots(plan, index, roles):
    alone = tuple(msgspec.structs.replace(role, at_least=0) for role in plan.roles)
    playing = Round(msgspec.structs.replace(plan, roles=alone), index, seed=1)
    playing.deal(roles)
    return playing


def buy(quantity, price=None):
    return Order("", Side.BUY, quantity, price and Decimal(price))


def sell(quantity, price=None):
    return Order("", Side.SELL, quantity, price and Decimal(price))


def lines(playing, trader):
    return {line.kind: line.amount for line in playing.game_of(trader).score(trader).lines}


def played(playing):
    playing.finish()
    return PlayedRound(playing.activity, playing.index, playing.take_entries())


@pytest.mark.parametrize(
    ("demand", "supply", "expected"),
    [
        ([9, 7, 3], [2, 4, 8], Equilibrium(4, 7, 2, 10)),
        ([9, 7, 6], [2, 4, 7], Equilibrium(6, 7, 2, 10)),
        ([9], [2, 4], Equilibrium(2, 4, 1, 7)),
        ([1], [2], None),
        ([], [2], None),
    ],
)
def test_the_equilibrium_is_where_the_schedules_cross(demand, supply, expected):
    assert Schedules(demand, supply).equilibrium() == expected


def test_a_student_trades_only_their_own_side_shares_and_orders():
    playing = without_robots(BELL, 1, OWNERS)
    assert playing.act("b", sell(1)).refusal.side is Side.BUY
    placed = playing.act("b", buy(2, 150)).command.id
    refusal = playing.act("b", buy(2, 150)).refusal
    assert (refusal.free, refusal.on_order) == (1, 2)
    assert playing.act("s", Amend(placed, Decimal(200))).refusal == NotYourOrder(placed)


def test_named_values_win_all_the_gain_at_the_bell_and_luck_is_evened_out():
    roles = {f"{role}{n}": role for role in ("buyer", "seller") for n in range(6)}
    playing = without_robots(BELL, 1, roles)
    game = playing.games[0]
    for trader, role in roles.items():
        for worth in game.worths(trader):
            playing.act(trader, Order("", SIDES[role], 1, worth))
    playing.advance(74_999)
    assert game.market.last is None
    playing.advance(75_000)
    gains = gains_of(played(playing))
    equilibrium = game.schedules().equilibrium()
    assert equilibrium.low <= gains.opening_prices[0] <= equilibrium.high
    assert gains.at_open == gains.possible == sum(lines(playing, each)["gain"] for each in roles)
    buyers = [lines(playing, trader) for trader, role in roles.items() if role == "buyer"]
    raw, evened = [each["gain"] for each in buyers], [e["gain"] + e["luck"] for e in buyers]
    assert max(evened) - min(evened) <= 1 < max(raw) - min(raw)


def test_a_broker_waits_for_the_news_and_is_scored_against_the_new_worth():
    playing = without_robots(NEWS, 2, BROKERS)
    assert isinstance(playing.act("b", buy(5)).refusal, BeforeClientOrder)
    playing.advance(20_000)
    playing.act("s", sell(2, 153))
    playing.act("b", buy(2))
    result = played(playing)
    assert lines(playing, "b") == {"gain": 10, "fees": Decimal("-0.2"), "unfinished": -24}
    assert lines(playing, "s")["gain"] == -10
    by_market, by_limit = fills_of(result)
    assert (by_market.beyond_seen, by_market.beyond_worth) == ([3, 3], [-5, -5])
    assert by_limit.beyond_worth == [5, 5]
    assert unfinished_shares(result) == 6


def test_news_moves_worths_at_once_but_a_secret_move_shows_only_at_the_end():
    playing = without_robots(BELL, 2, OWNERS)
    game = playing.games[0]
    playing.act("s", sell(1, 150))
    playing.act("b", buy(1))
    before = game.seat_view("b")
    playing.give(0, HOST, MoveValue(Decimal(4)))
    assert game.seat_view("b") == before
    playing.give(0, HOST, Announce("Up", Decimal(2)))
    assert game.seat_view("b").score.total == before.score.total + 2
    playing.finish()
    assert lines(playing, "b")["gain"] == before.score.lines[0].amount + 6


def test_no_view_depends_on_anothers_values():
    playing = without_robots(BELL, 1, OWNERS)
    game = playing.games[0]
    playing.act("s", sell(1, 151))
    before = game.public_view(), game.seat_view("b")
    game.accounts["s"].brief = {"worths": "101 102 103"}
    assert (game.public_view(), game.seat_view("b")) == before
    assert game.seat_view("b").market.orders == ()


def test_the_instructor_raises_a_quote_withdraws_it_halts_and_resumes():
    playing = without_robots(NEWS, 2, BROKERS)
    market = playing.games[0].market
    playing.give(0, HOST, buy(50))
    playing.advance(9_000)
    assert market.quote.price == 155
    playing.give(0, HOST, PullInjected())
    playing.advance(10_000)
    assert market.quote is None
    playing.give(0, HOST, Halt())
    assert market.phase is Phase.HALTED
    playing.give(0, HOST, Resume())
    assert market.phase is Phase.CONTINUOUS
    assert paths_of(played(playing))[0].waited_ms == 10_000


def test_ending_before_the_bell_still_holds_the_auction_and_a_latecomer_takes_part():
    playing = without_robots(BELL, 1, {"s": "seller"})
    playing.advance(5_000)
    playing.admit("late", "buyer")
    playing.act("s", sell(1, 149))
    playing.act("late", buy(1, 151))
    assert [score.volume for score in played(playing).scores()] == [1, 1]


@pytest.mark.parametrize(
    "change", [{"fee": Decimal(-1)}, {"fee": Decimal("0.001")}, {"news_second": 60}]
)
def test_unusable_settings_are_named(change):
    with pytest.raises(InputError) as caught:
        GAME(Settings(**change), "", 60_000)
    assert [caught.value.place] == list(change)


@pytest.mark.parametrize(("plan", "index"), [(BELL, 1), (NEWS, 1), (NEWS, 3)])
def test_a_round_goes_on_from_any_part_of_its_journal(plan, index):
    commands, events = decoders_for("arrowhead")
    journal = [
        entry._replace(
            command=commands.decode(msgspec.json.encode(entry.command)),
            events=events.decode(msgspec.json.encode(entry.events)),
        )
        for entry in rehearse_round(plan, index, deal_roles(plan, 3), seed=2).entries
    ]
    for length in (*range(1, len(journal), len(journal) // 8), len(journal)):
        restored = Round(plan, index, seed=2)
        restored.restore(journal[:length])
        restored.advance(restored.length_ms)
        assert sum(score.position for score in restored.scores()) == 0
    assert restored.scores() == journal[-1].events


@pytest.mark.parametrize(
    ("plan", "seed", "digest"),
    [
        (BELL, 1, "fc35f91780755823"),
        (BELL, 2, "3cd2a42f62e60b0c"),
        (NEWS, 1, "5b59328fc3ba4357"),
        (NEWS, 2, "697745d893437516"),
    ],
)
def test_the_files_of_release_1_give_the_journals_that_release_1_gave(plan, seed, digest):
    journals = msgspec.json.encode([each.entries for each in rehearse(plan, 6, seed)])
    # A final score now also says that no charge is pending.
    assert sha256(journals.replace(b',"pending":"0"', b"")).hexdigest().startswith(digest)


def test_a_charge_to_come_is_shown_beside_the_score():
    playing = without_robots(NEWS, 2, BROKERS)
    score = playing.games[0].score("b")
    assert (score.total, score.pending) == (0, -40)
