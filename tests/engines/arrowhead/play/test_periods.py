"""Rounds of headlines and rounds of days, as the shipped activities play them."""

from decimal import Decimal
from itertools import pairwise
from statistics import mean

import msgspec
import pytest
from msgspec.structs import replace

from engines.arrowhead import Amend, Halt, Phase, QuoteRenewed, Resume
from engines.arrowhead.play import GAME, draws
from engines.arrowhead.play.contest import CONTEST
from engines.arrowhead.play.messages import BetweenPeriods, BeyondValue, Source
from engines.arrowhead.play.period_outcomes import attempts_in, periods_of
from engines.arrowhead.play.regrets import worst_regrets
from engines.arrowhead.play.settings import SIDES, Settings
from engines.errors import InputError
from engines.simulation.activity import read_activity
from engines.simulation.journal_format import decoders_for
from engines.simulation.messages import HOST, STAND_IN_LINE, Announce, Extend, Pass
from engines.simulation.rehearsal import deal_roles, rehearse_round
from engines.simulation.round import Round
from engines.simulation.tournament import THOUGHTFUL, Tournament
from tests.engines.arrowhead.play import test_game as release_1
from tests.engines.arrowhead.play.test_game import (
    BROKERS,
    FIXTURES,
    OWNERS,
    buy,
    lines,
    played,
    sell,
    without_robots,
)

DAYS, HEADLINES = (
    read_activity((FIXTURES / "activities" / f"{name}.json").read_bytes())
    for name in ("opening-bell", "news-shock")
)


def with_settings(plan, **changes):
    return replace(plan, settings=replace(plan.settings, **changes))


def until(playing, condition):
    """Run to the first second at which the period meets the condition, and return the period."""
    while not ((period := playing.games[0].periods.current) and condition(period)):
        assert not playing.is_finished
        playing.advance(playing.now_ms + 1_000)
    return period


def false_rumour(playing):
    game = playing.games[0]
    return until(
        playing,
        lambda period: (
            period.is_open
            and period.headline.source is Source.RUMOUR
            and game.value == period.headline.before
        ),
    )


def test_a_trade_counts_at_the_likely_worth_until_the_headline_is_settled():
    playing = without_robots(HEADLINES, 2, BROKERS)
    assert isinstance(playing.act("b", buy(5)).refusal, BetweenPeriods)
    period = false_rumour(playing)
    before, change = period.headline.before, period.headline.change
    playing.act("s", sell(2, before + 3))
    playing.act("b", buy(5))
    assert lines(playing, "b") == {"gain": 2 * (change / 5 - 3), "commission": 4}
    playing.advance(period.ends_ms)
    assert lines(playing, "b") == {"gain": -6, "commission": 4}
    view = playing.games[0].seat_view("b")
    assert (view.task.gain, view.period.verdict, view.market.orders) == (-2, before, ())
    assert view.market.last == before


def test_no_view_tells_whether_a_headline_is_true():
    playing = without_robots(HEADLINES, 2, BROKERS | {"i": "investor"})
    game, period = playing.games[0], false_rumour(playing)
    playing.act("s", sell(1, period.headline.before))
    playing.act("b", buy(1))
    before = game.public_view(), game.seat_view("b"), game.seat_view("i")
    game.value += period.headline.change
    assert (game.public_view(), game.seat_view("b"), game.seat_view("i")) == before


def test_headlines_are_true_as_often_as_their_sources_say():
    game = GAME(HEADLINES.settings, "1", 60_000)
    truths = {source: [] for source in Source}
    for number in range(1, 801):
        headline = draws.headline(game.stream, game.settings, number, Decimal(150))
        truths[headline.source].append(draws.is_true(game.stream, number, headline))
    assert [mean(each) for each in truths.values()] == pytest.approx([1, 0.5, 0.2], abs=0.07)


@pytest.mark.parametrize("stand_in_trades", [True, False])
def test_a_verdict_goes_to_whoever_made_the_trade(stand_in_trades):
    playing = without_robots(HEADLINES, 2, BROKERS)
    period = false_rumour(playing)
    playing.act("s", sell(5, period.headline.before + 1))
    if stand_in_trades:
        playing.stand_in("b")
    playing.act("b", buy(5))
    (playing.hand_back if stand_in_trades else playing.stand_in)("b")
    playing.advance(period.ends_ms)
    assert lines(playing, "b")[STAND_IN_LINE] == (-5 if stand_in_trades else 0)


def test_a_quote_steps_in_seconds_while_the_exchange_keeps_its_minutes():
    playing = without_robots(with_settings(release_1.NEWS, quote_seconds=2), 2, BROKERS)
    game = playing.games[0]
    playing.advance(500)
    playing.give(0, HOST, buy(50))
    assert game.public_view().market.quote.due_ms == 3_000
    playing.advance(2_999)
    assert game.market.quote.price == 155
    playing.advance(3_000)
    assert (game.market.quote.price, game.market.now_ms) == (160, 300_500)
    assert game.now_ms == game.seat_view("b").market.now_ms == 3_000
    assert any(isinstance(event, QuoteRenewed) for event in playing.entries[-1].events)


def test_an_order_that_could_lose_is_refused_however_it_is_made():
    playing = without_robots(DAYS, 1, OWNERS)
    worth, cost = (playing.games[0].seat_view(each).task.worth for each in "bs")
    for trader, command in (("b", buy(1, worth + 1)), ("b", buy(1)), ("s", sell(1, cost - 1))):
        assert isinstance(playing.act(trader, command).refusal, BeyondValue)
    placed = playing.act("b", buy(3, worth)).command.id
    assert playing.act("b", Amend(placed, worth + 1)).refusal.worth == worth
    assert not playing.act("b", Amend(placed, worth - 1)).refusal


def test_with_unequal_values_each_order_is_held_to_the_share_that_it_would_trade():
    playing = without_robots(with_settings(release_1.BELL, within_values=True), 1, OWNERS)
    best, second, _third = playing.games[0].worths("b")
    assert not playing.act("b", buy(1, second + 1)).refusal
    assert playing.act("b", buy(1, best)).refusal.worth == second


def test_every_morning_has_a_bell_and_none_lifts_the_instructors_halt():
    playing = without_robots(DAYS, 1, OWNERS)
    market = playing.games[0].market
    until(playing, lambda period: period.number == 3)
    assert market.phase is Phase.HALTED
    until(playing, lambda period: period.number == 4)
    assert market.phase is Phase.CONTINUOUS
    playing.give(0, HOST, Halt())
    until(playing, lambda period: period.number == 6)
    assert not playing.give(0, HOST, Resume()).refusal


def test_true_values_win_all_the_gain_at_each_bell():
    roles = deal_roles(DAYS, 12)
    result = rehearse_round(DAYS, 1, roles, 3, dict.fromkeys(roles, GAME.strategies["shrewd"]))
    calls = [period for period in periods_of(result) if period.is_call]
    assert len(calls) == 4
    for period in calls:
        assert (period.gain_won(), set(period.misses())) == (period.equilibrium().gain, {0})


def test_lucky_values_are_evened_out_at_the_auctions_price():
    plan = replace(DAYS, rounds=(replace(DAYS.rounds[1], seconds=18),))
    roles = deal_roles(plan, 30)
    result = rehearse_round(plan, 0, roles, 1, dict.fromkeys(roles, GAME.strategies["shrewd"]))
    buyers = [score for score in result.scores() if score.role == "buyer"]
    raw, evened = [each.lines[0].amount for each in buyers], [each.total for each in buyers]
    assert max(evened) - min(evened) <= 3 < (max(raw) - min(raw)) / 3


@pytest.mark.parametrize(("plan", "index"), [(DAYS, 1), (DAYS, 2), (HEADLINES, 1), (HEADLINES, 3)])
def test_periods_add_up_to_the_scores_and_a_round_goes_on_from_any_part(plan, index):
    result = rehearse_round(plan, index, deal_roles(plan, 3), seed=2)
    periods = periods_of(result)
    starts = [0, *(period.began_ms for period in periods), result.ledger.end_ms]
    assert len(periods) == 8
    assert max(later - earlier for earlier, later in pairwise(starts)) <= 20_000
    for score in (score for score in result.scores() if score.role in SIDES):
        own = sum(a.gain for _p, a in attempts_in(periods) if a.trader == score.trader)
        assert own == sum(line.amount for line in score.lines if line.kind != "luck")
    commands, events = decoders_for("arrowhead")
    journal = [
        entry._replace(
            command=commands.decode(msgspec.json.encode(entry.command)),
            events=events.decode(msgspec.json.encode(entry.events)),
        )
        for entry in result.entries
    ]
    for length in (*range(20, len(journal), len(journal) // 3), len(journal)):
        restored = Round(plan, index, seed=2)
        restored.restore(journal[:length])
        restored.advance(restored.length_ms)
        assert restored.games[0].periods.current.number == 8
    assert restored.scores() == journal[-1].events


@pytest.mark.parametrize(("plan", "roles"), [(DAYS, OWNERS), (HEADLINES, BROKERS)])
def test_a_latecomer_news_more_time_and_an_early_end_all_leave_the_books_right(plan, roles):
    playing = without_robots(plan, 2, {"s": roles["s"]})
    playing.give(0, HOST, Extend(60))
    until(playing, lambda period: period.number == 10)
    playing.give(0, HOST, Announce("Up", Decimal(20)))
    playing.admit("late", roles["b"])
    game = playing.games[0]
    price = game.seat_view("late").task.worth
    playing.give(0, HOST, sell(2, price))
    assert not playing.act("late", buy(2, price)).refusal
    result = played(playing)
    late = periods_of(result)[-1].attempts["late"]
    assert late.traded == 2
    assert late.gain == sum(v for kind, v in lines(playing, "late").items() if kind != "luck")


def test_passing_is_taking_part_and_scores_nothing():
    playing = without_robots(HEADLINES, 2, BROKERS)
    until(playing, lambda period: period.is_open)
    playing.act("b", Pass())
    assert playing.games[0].seat_view("b").task.has_passed
    result = played(playing)
    assert (result.ledger.took_part, playing.games[0].score("b").total) == ({"b"}, 0)


def test_the_costliest_period_is_set_against_a_limit_that_was_open_to_the_student():
    playing = without_robots(HEADLINES, 2, BROKERS)
    period = false_rumour(playing)
    before = period.headline.before
    playing.act("s", sell(5, before + 5))
    playing.act("b", buy(5))
    regrets = worst_regrets(played(playing))
    assert set(regrets) == {"b"}
    assert abs(regrets["b"].limit - period.headline.expected) <= 1
    assert (regrets["b"].traded, regrets["b"].cost) == (0, 15)


@pytest.mark.parametrize(
    ("change", "place"),
    [
        ({"period_seconds": 2}, "period_seconds"),
        ({"period_seconds": 60}, "period_seconds"),
        ({"headline_size": 6}, "period_seconds"),
        ({"headline_size": 6, "period_seconds": 9, "preopen_seconds": 9}, "preopen_seconds"),
    ],
)
def test_unusable_periods_are_named(change, place):
    with pytest.raises(InputError) as caught:
        GAME(Settings(**change), "", 60_000)
    assert caught.value.place == place


@pytest.mark.parametrize("plan", [DAYS, HEADLINES])
def test_thought_beats_the_commonest_habits_in_a_mixed_class_and_the_lesson_shows(plan):
    tournament = Tournament(plan, CONTEST, students=42)
    results, rounds = tournament._play(tournament._mixed(1), 1)
    assert {finding.holds for finding in CONTEST.findings(rounds)} == {True}

    def points(name):
        return mean(result.points for result in results if result.strategy == name)

    # One seed is too few to tell thought from the best fixed margin. The manual has 50.
    habits = ("first button at once", "last button at once", "taps at random", "never acts")
    assert points(THOUGHTFUL) > max(map(points, habits))
