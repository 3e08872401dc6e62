from decimal import Decimal

import msgspec
import pytest

from engines.messages import Audience, Side
from engines.optimark import Cycle
from engines.optimark.play.clients import ClientOrder
from engines.optimark.play.funds import FUNDS
from engines.optimark.play.messages import InjectProfile, MoveQuote
from engines.optimark.play.settings import furthest_price
from engines.optimark.play.shapes import Shapes, graded
from engines.optimark.play.worked_orders import Style, worked_orders
from engines.simulation.journal_format import decoders_for
from engines.simulation.messages import HOST, Booked, Pass
from engines.simulation.records import PlayedRound
from engines.simulation.rehearsal import rehearse
from engines.simulation.round import Round
from tests.engines.optimark.play.builders import WITH_CLIENTS, dealt, region, send, with_clients

CYCLE_MS = 20_000
MIDPOINT = Decimal(50)


def shapes_of(playing, trader):
    return Shapes(playing.game_of(trader).seat_view(trader))


def selling_funds_limit(playing):
    return furthest_price(playing.games[0].open_profiles.profile_of[FUNDS[Side.SELL]].profile)


def facing_a_fund_at(price):
    rounds = (with_clients(seed, {"b": "buyer"}, quote_thousands=1) for seed in range(50))
    return next(playing for playing in rounds if selling_funds_limit(playing) == Decimal(price))


def from_the_fund(playing):
    playing.advance(CYCLE_MS)
    trades = (event for entry in playing.entries for event in entry.events)
    return [
        (str(each.price.normalize()), each.quantity)
        for each in trades
        if isinstance(each, Booked) and (each.buyer, each.seller) == ("b", FUNDS[Side.SELL])
    ]


def test_a_fund_takes_the_worst_price_of_one_colour_and_gives_a_gradient_its_own():
    plain, fading = facing_a_fund_at("49.8"), facing_a_fund_at("49.8")
    send(plain, "b", region("50.1"))
    send(fading, "b", *shapes_of(fading, "b").gradient(1, 10_000))
    assert from_the_fund(plain) == [("50.1", 10_000)]
    assert from_the_fund(fading) == [("49.8", 10_000)]


def test_a_graded_profile_buys_only_its_urgent_shares_from_a_reluctant_fund():
    playing = facing_a_fund_at("50.1")
    order = shapes_of(playing, "b").order
    send(playing, "b", *graded(order, MIDPOINT))
    playing.advance(CYCLE_MS)
    result = playing.games[0].seat_view("b").market.last_order
    assert (result.traded, result.fund_limit) == (order.urgent, Decimal("50.1"))
    assert result.gain == order.urgent * order.urgent_worth - result.amount > 0


def test_the_first_shares_are_the_urgent_ones():
    order = ClientOrder(Side.SELL, 50_000, 20_000, Decimal("49.65"), Decimal("50.15"))
    assert order.gains(MIDPOINT, 30_000) == (7_000, -1_500)
    assert order.after(25_000).gains(MIDPOINT, 10_000) == (0, -1_500)
    assert order.limit_ticks(MIDPOINT) == (3, -2)


def test_each_cycle_ends_the_profile_and_brings_a_whole_new_order():
    playing = with_clients(fund_percent=0)
    game = playing.games[0]
    send(playing, "b", region("50", 20_000))
    send(playing, "s", region("50", 10_000))
    playing.advance(CYCLE_MS)
    view = game.seat_view("b")
    assert (view.market.profiles, view.brief["number"], view.score.volume) == ((), "2", 10_000)
    assert int(view.brief["shares"]) - view.score.volume == game.shares_left("b") == 50_000
    assert send(playing, "b", region("50", 51_000)).refusal.largest == 50_000


def test_a_sides_desks_get_the_same_orders_at_different_times():
    playing = with_clients(roles={"a": "buyer", "b": "buyer"})
    playing.advance(playing.length_ms)
    orders = worked_orders([PlayedRound(playing.activity, playing.index, playing.entries)])
    first, second = ([each.order for each in orders if each.trader == name] for name in "ab")
    assert first != second
    assert sorted(first) == sorted(second)


@pytest.mark.parametrize(("by_lot", "prices"), [(True, {"49.9", "50.1"}), (False, {"49.9"})])
def test_sending_first_helps_only_without_the_lot(by_lot, prices):
    found = set()
    for seed in range(8):
        playing = with_clients(seed, entry_by_lot=by_lot, fund_percent=0)
        send(playing, "b", region("50.1"))
        send(playing, "s", region("49.9"))
        playing.advance(CYCLE_MS)
        found.add(playing.games[0].seat_view("b").fills[0].price)
    assert found == set(map(Decimal, prices))


def test_the_lot_spares_the_instructors_profile_and_offers_no_share_twice():
    playing = with_clients(fund_percent=0)
    playing.give(0, HOST, InjectProfile(Side.SELL, 4))
    send(playing, "b", region("50"))
    playing.give(0, HOST, Cycle())
    playing.give(0, HOST, InjectProfile(Side.SELL, 40))
    send(playing, "s", region("50.3"))
    playing.advance(CYCLE_MS)
    assert playing.games[0].accounts["b"].volume == 10_000
    assert playing.games[0].open_ids(HOST)


def test_no_view_holds_a_fund_or_another_desks_order():
    playing = with_clients()
    game = playing.games[0]
    for view in (game.seat_view("b"), game.public_view()):
        written = msgspec.json.encode(view).decode()
        assert view.market.profiles == ()
        assert "-fund" not in written
        assert written.count("urgent_worth") == hasattr(view, "brief")
    assert len(game.public_view(Audience.REFEREE).market.profiles) == len(FUNDS)


def test_a_running_score_starts_at_zero_and_passing_is_a_move():
    playing, whole_order = with_clients(), dealt()
    assert playing.act("b", Pass()).refusal is None
    score = playing.games[0].score("b")
    assert (score.total, score.pending) == (0, 0)
    score = whole_order.games[0].score("b")
    assert (score.total, score.pending) == (0, -12_000)


@pytest.mark.parametrize("thousands", [3, 11, 75])
@pytest.mark.parametrize("ticks", [-10, 0, 10])
def test_drawings_are_accepted_at_any_size_and_after_the_quote_moves(thousands, ticks):
    playing = with_clients(order_thousands=thousands)
    playing.give(0, HOST, MoveQuote(ticks))
    shapes = shapes_of(playing, "b")
    for regions in (graded(shapes.order, shapes.seat.market.midpoint), shapes.ready_made()["fade"]):
        playing.withdraw("b")
        assert send(playing, "b", *regions).refusal is None


def test_no_ready_made_profile_uses_both_colours_and_sizes():
    playing = with_clients()
    shapes = shapes_of(playing, "b")
    drawings = [*shapes.ready_made().values(), graded(shapes.order, MIDPOINT)]
    styles = [Style.of(send(playing, "b", *regions).command) for regions in drawings]
    assert styles == [Style.PLAIN, Style.PLAIN, Style.COLOURS, Style.PLAIN, Style.BOTH]


def test_the_journal_gives_the_scores_and_each_cycle_again():
    played = rehearse(WITH_CLIENTS, 4, seed=3)[1]
    orders = worked_orders([played])
    for score in played.scores():
        own = [each for each in orders if each.trader == score.trader]
        assert sum(each.gain for each in own) == score.total
        assert sum(each.traded for each in own) == score.volume
    assert all(each.with_profile(each.profile).gain == each.gain for each in orders)

    commands, events = decoders_for("optimark")
    encode = msgspec.json.encode
    again = Round(WITH_CLIENTS, 1, seed=3)
    again.restore(
        entry._replace(
            command=commands.decode(encode(entry.command)),
            events=events.decode(encode(entry.events)),
        )
        for entry in played.entries
    )
    assert again.scores() == played.scores()
