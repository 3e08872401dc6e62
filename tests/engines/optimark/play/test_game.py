from decimal import Decimal
from random import Random

import msgspec
import pytest

from engines.messages import Audience, Cancel, Cancelled, Side
from engines.optimark import Cycle, Profile, ProfileClass, Quote, events
from engines.optimark.play.messages import InjectProfile, MoveQuote, WithdrawProfile
from engines.simulation.journal_format import decoders_for
from engines.simulation.messages import HOST, Announce, Booked, Extend, MoveValue
from engines.simulation.rehearsal import deal_roles
from engines.simulation.round import Round
from tests.engines.optimark.play.builders import ACTIVITY, FOUR_CYCLES, dealt, region, send


def cycle(playing):
    return [event for event in playing.give(0, HOST, Cycle()).events if isinstance(event, Booked)]


def cycle_times(playing):
    return [entry.time_ms for entry in playing.entries if entry.command == Cycle()]


@pytest.mark.parametrize(("first", "second", "price"), [("b", "s", "49.9"), ("s", "b", "50.1")])
def test_the_earlier_profile_gets_the_better_price(first, second, price):
    playing = dealt()
    for trader in (first, second):
        send(playing, trader, region({"b": "50.1", "s": "49.9"}[trader]))
    assert cycle(playing) == [Booked("b", "s", Decimal(price), 10_000)]


def test_a_new_profile_replaces_the_old_and_loses_its_place():
    playing = dealt()
    send(playing, "b", region("50"))
    send(playing, "s", region("49.9"))
    assert send(playing, "b", region("50.1")).events == [
        Cancelled("o1", 10_000),
        events.ProfileEntered("o3", Side.BUY, 10_000),
    ]
    assert cycle(playing) == [Booked("b", "s", Decimal("50.1"), 10_000)]


@pytest.mark.parametrize(
    ("regions", "options", "reason"),
    [
        ([], {}, "blank_profile"),
        ([region("50", priority="0")], {}, "blank_profile"),
        ([region("50", 9_000, 9_000)], {"cap": 5_000}, "blank_profile"),
        ([region("50.1")], {}, "profile_unchanged"),
        ([region("50.4")], {}, "price_off_grid"),
        ([region("49.6")], {}, "price_off_grid"),
        ([region("50.05")], {}, "off_tick"),
        ([region("50", 41_000)], {}, "size_off_grid"),
        ([region("50", 1_500)], {}, "size_off_grid"),
        ([region("50", 2_000, 1_100)], {}, "size_off_grid"),
        ([region("50")], {"cap": -1_000}, "size_out_of_range"),
        ([region("50")] * 71, {}, "too_many_regions"),
        ([region("50", n * 1000, n * 1000) for n in range(2, 13)], {}, "too_many_pieces"),
        ([region("50")], {"class_": ProfileClass.BOOK}, "not_your_kind_of_profile"),
    ],
)
def test_a_refused_profile_leaves_the_old_one_in_its_place(regions, options, reason):
    playing = dealt()
    send(playing, "b", region("50.1"))
    send(playing, "s", region("49.9"))
    assert send(playing, "b", *regions, **options).refusal.reason == reason
    assert cycle(playing) == [Booked("b", "s", Decimal("49.9"), 10_000)]


def test_a_desk_cannot_change_sides_or_cancel_for_another():
    playing = dealt()
    theirs = send(playing, "s", region("50")).command.id
    selling = Profile("", Side.SELL, (region("50"),))
    assert playing.act("b", selling).refusal.reason == "not_your_kind_of_profile"
    assert playing.act("b", Cancel(theirs)).refusal.reason == "not_your_order"
    assert playing.act("b", WithdrawProfile()).refusal.reason == "not_your_order"
    assert playing.act("s", WithdrawProfile()).events == [Cancelled(theirs, 10_000)]


def test_a_crowded_market_allows_each_desk_fewer_pieces():
    playing = dealt(**{f"b{n}": "buyer" for n in range(400)})
    blocks = [region("50", size, size) for size in (3_000, 5_000, 7_000)]
    assert send(playing, "b0", *blocks).refusal.most == 2
    assert send(playing, "b0", *blocks[:2]).refusal is None


def test_a_desk_never_trades_more_than_its_order():
    playing = dealt()
    game = playing.games[0]
    order = game.shares_left("b")
    for _ in range(2):
        playing.give(0, HOST, InjectProfile(Side.SELL, order // 1000 - 3))
        send(playing, "b", region("50", order), cap=10**6)
        cycle(playing)
    assert game.accounts["b"].position == order
    assert send(playing, "b", region("50")).refusal.reason == "order_finished"


@pytest.mark.parametrize("seed", range(5))
def test_desks_see_what_the_market_holds_whatever_they_draw(seed):
    chance = Random(seed)
    playing = dealt(**{f"d{n}": ("buyer", "seller")[n % 2] for n in range(8)})
    game = playing.games[0]
    for step in range(1, 120):
        sizes = [sorted(chance.choices(range(1000, 20_001, 1000), k=2)) for _ in range(3)]
        drawing = [
            region(f"{chance.randint(497, 503) / 10}", most, least, chance.choice(["1", "0.5"]))
            for least, most in sizes
        ]
        send(playing, f"d{chance.randrange(8)}", *drawing)
        playing.advance(step * 1000)
        seen = game.public_view(Audience.REFEREE).market.profiles
        held = game.market.view(Audience.REFEREE).profiles
        assert [(p.profile, p.traded) for p in seen] == [(p.profile, p.traded) for p in held]
        assert min(map(game.shares_left, game.accounts)) >= 0
    assert any(account.volume for account in game.accounts.values())


def test_cycles_keep_to_the_countdown_and_one_ends_the_round():
    playing = dealt()
    playing.advance(45_000)
    cycle(playing)
    assert playing.games[0].public_view().market.next_cycle_ms == 60_000
    playing.give(0, HOST, Extend(10))
    playing.advance(10**6)
    assert cycle_times(playing) == [30_000, 45_000, 60_000, 90_000, 120_000, 130_000]


def test_the_quote_is_refilled_for_each_cycle():
    playing = dealt()
    send(playing, "b", region("50.2"))
    playing.advance(60_000)
    assert playing.games[0].accounts["b"].position == 4_000


def test_news_and_the_lever_move_the_quote_and_the_grid():
    playing = dealt()
    playing.give(0, HOST, Announce("Profits up", Decimal("0.52")))
    playing.advance(1_000)
    moved = playing.give(0, HOST, MoveQuote(-1))
    assert moved.command == Quote(Decimal("50.2"), 2_000, Decimal("50.6"), 2_000)
    refusal = send(playing, "b", region("50")).refusal
    assert (refusal.lowest, refusal.highest) == (Decimal("50.1"), Decimal("50.7"))


def test_a_score_adds_up_and_uses_the_true_value_only_at_the_end():
    playing = dealt(**{f"b{n}": "buyer" for n in range(3)})
    game = playing.games[0]
    small = min(game.accounts, key=game.shares_left)
    playing.give(0, HOST, InjectProfile(Side.SELL, 10, ticks=-1))
    send(playing, small, region("49.9"))
    cycle(playing)
    before = game.seat_view(small)
    playing.give(0, HOST, MoveValue(Decimal(1)))
    assert game.seat_view(small) == before
    playing.finish()
    lines = {line.kind: line.amount for line in game.score(small).lines}
    assert lines == {"price": 11_000, "fees": -100, "unfinished": -4_000, "size": 3_450}
    assert {game.score(idle).total for idle in game.accounts if idle != small} == {-12_000}


def test_no_view_tells_of_another_desks_profile():
    playing = dealt()
    game = playing.games[0]
    before = game.public_view(), game.seat_view("s")
    send(playing, "b", region("50.1"))
    assert (game.public_view(), game.seat_view("s")) == before
    send(playing, "s", region("50.1"))
    cycle(playing)
    seen = msgspec.json.encode([game.public_view(), game.seat_view("s")])
    assert b'"printed"' in seen
    assert b'"b"' not in seen
    assert b'"o1"' not in seen


def test_a_latecomer_gets_an_order_and_a_removed_desk_trades_nothing():
    playing = dealt()
    send(playing, "s", region("49.9"))
    playing.withdraw("s")
    playing.admit("late", "seller")
    send(playing, "late", region("50"))
    send(playing, "b", region("50"))
    assert cycle(playing) == [Booked("b", "late", Decimal(50), 10_000)]


@pytest.mark.parametrize("students", [1, 13, 300])
def test_every_market_has_as_much_to_buy_as_to_sell(students):
    playing = Round(ACTIVITY, FOUR_CYCLES, seed=3)
    playing.deal(deal_roles(ACTIVITY, students))
    for game in playing.games:
        for role in ("buyer", "seller"):
            desks = [trader for trader, account in game.accounts.items() if account.role == role]
            assert sum(map(game.shares_left, desks)) == 180_000


def test_any_prefix_of_a_journal_is_restored_and_plays_on():
    playing = Round(ACTIVITY, FOUR_CYCLES, seed=2)
    playing.deal({"b": "buyer"})
    levers = (Announce("News", Decimal("0.2")), MoveQuote(1), InjectProfile(Side.BUY, 9), Cycle())
    for number, lever in enumerate((*levers, WithdrawProfile()), start=1):
        playing.advance(number * 10_500)
        playing.give(0, HOST, lever)
    playing.advance(playing.length_ms)
    commands, happenings = decoders_for("optimark")
    journal = [
        entry._replace(
            command=commands.decode(msgspec.json.encode(entry.command)),
            events=happenings.decode(msgspec.json.encode(entry.events)),
        )
        for entry in playing.entries
    ]
    for length in range(1, len(journal) + 1):
        restored = Round(ACTIVITY, FOUR_CYCLES, seed=2)
        restored.restore(journal[:length])
        if length % 10 == 0:
            restored.advance(restored.length_ms)
            assert restored.is_finished
    assert restored.scores() == playing.scores()
