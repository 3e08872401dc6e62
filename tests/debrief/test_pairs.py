"""Honest classes are left alone, and two friends are noticed wherever students can meet."""

from decimal import Decimal

import pytest

from engines import arrowhead, optimark, primex
from engines.messages import Side, Traded
from engines.simulation import messages as m
from engines.simulation.records import PlayedRound
from engines.simulation.rehearsal import deal_roles, rehearse_round
from engines.simulation.round import Round
from marketlab.debrief.pairs import unusual_pairs
from marketlab.rooms.activities import shipped_activities
from tests.debrief.playing import instructor_client, record, slides_of, unplayed_room


def scored(activity):
    return [index for index, plan in enumerate(activity.rounds) if not plan.practice]


def tokyo_deal(playing, buyer, seller):
    """One share, at the highest price that neither another seller nor a special quote stops."""
    market = playing.game_of(buyer).seat_view(buyer).market
    price = min([market.reach.high, *(level.price - 1 for level in market.sells.levels)])
    if market.in_zaraba and all(level.price < price for level in market.buys.levels):
        playing.act(seller, arrowhead.Order("", Side.SELL, 1, price))
        playing.act(buyer, arrowhead.Order("", Side.BUY, 1, price))
        for friend in (buyer, seller):
            playing.withdraw(friend)


def primex_deal(playing, responder, customer):
    """The friend is told when the order is coming, and so is always first."""
    view = playing.game_of(customer).seat_view(customer)
    side, others = Side(view.brief["side"]), view.market.open_postings
    if view.market.desk.waiting and all(posting.side is side for posting in others):
        playing.act(customer, primex.Order("", side, 500))
        postings = playing.game_of(responder).seat_view(responder).market.open_postings
        for auction in {each.auction for each in postings} - {each.auction for each in others}:
            playing.act(responder, primex.Respond("", auction, 500, offset=0))


def optimark_deal(playing, buyer, seller):
    """Both accept any price for a small block, so that each is the other's best match."""
    game = playing.game_of(buyer)
    for trader, side in ((seller, Side.SELL), (buyer, Side.BUY)):
        if not game.open_ids(trader):
            price = game.seat_view(trader).market.midpoint + side.sign * Decimal("0.3")
            playing.act(trader, optimark.Profile("", side, (optimark.Region(price, 3000, 3000),)))


DEALS = {
    "opening-bell": tokyo_deal,
    "news-shock": tokyo_deal,
    "the-crowd": primex_deal,
    "block-desk": optimark_deal,
}


def with_friends(activity, students, seed=1):
    """Two students of a group, in the activity's first two roles, deal only with each other."""
    roles, rounds = deal_roles(activity, students), []
    friends = [
        next(trader for trader in roles if roles[trader] == role.name)
        for role in activity.student_roles[:2]
    ]
    for index in scored(activity):
        playing = Round(activity, index, seed)
        playing.deal({trader: role for trader, role in roles.items() if trader not in friends})
        for friend in friends:
            playing.give(0, m.HOST, m.Enter(friend, roles[friend]))
            playing.group_of[friend] = 0
        for trader in (trader for trader in roles if trader not in friends):
            robot = activity.role_named(roles[trader]).robot
            playing.automate(trader, playing.game_of(trader).strategies[robot])
        while not playing.is_finished:
            DEALS[activity.name](playing, *friends)
            playing.advance(playing.now_ms + 1000)
        rounds.append(PlayedRound(activity, index, playing.entries))
    return set(friends), rounds


@pytest.mark.parametrize("name", DEALS)
def test_honest_classes_are_rarely_listed(name):
    activity, listed = shipped_activities()[name], 0
    for students, seeds in ((6, 2), (30, 1), (300, 1)):
        roles = deal_roles(activity, students)
        rounds = scored(activity)[: 1 if students == 300 else None]  # to keep the test quick
        for seed in range(seeds):
            played = [rehearse_round(activity, at, roles, seed) for at in rounds]
            listed += len(unusual_pairs(played))
    assert listed <= 1


# OptiMark has so few cycles that, in a large class, some pair may meet as often by chance.
@pytest.mark.parametrize(
    ("name", "students"),
    [(name, size) for name in DEALS for size in (6, 30) if (name, size) != ("block-desk", 30)],
)
def test_two_friends_who_seek_each_other_out_are_listed(name, students):
    # In some classes the market gives them too few chances to meet, so two classes are tried.
    classes = (with_friends(shipped_activities()[name], students, seed) for seed in (1, 2))
    assert any(
        friends in [{pair.gainer, pair.loser} for pair in unusual_pairs(rounds)]
        for friends, rounds in classes
    )


def tape(*trades, stood_in=()):
    """A round of twelve students and a robot, in which a share is worth 100."""
    traders = [*(f"seat-{number}" for number in range(1, 13)), "robot-1"]
    opening = [m.ValueMoved(Decimal(100)), *(m.Briefed(each, "buyer", {}) for each in traders)]
    entries = [m.Entry(0, 0, m.HOST, m.Finish(), [*opening, *map(m.StoodIn, stood_in)])]
    for second, (buyer, seller, price) in enumerate(trades, start=1):
        events = [Traded("b", "s", Decimal(price), 10), m.Booked(buyer, seller, Decimal(price), 10)]
        entries.append(m.Entry(0, 1000 * second, buyer, m.Finish(), events))
    return PlayedRound(shipped_activities()["opening-bell"], 1, entries)


def others(price):
    return [(f"seat-{n}", f"seat-{n + 5}", price + n % 3 - 1) for n in range(3, 8)]


def test_one_trade_at_a_silly_price_is_listed_with_what_moved():
    (pair,) = unusual_pairs([tape(*others(100), ("seat-1", "seat-2", 140))])
    assert (pair.gainer, pair.loser, pair.moved) == ("seat-2", "seat-1", 400)
    assert (pair.far_price, pair.market_price, pair.is_frequent) == (140, 100, False)


@pytest.mark.parametrize(
    "played",
    [
        tape(*others(140), ("seat-1", "seat-2", 140)),
        tape(*others(140), ("seat-1", "seat-2", 100)),
        tape(*others(100), ("seat-1", "robot-1", 140)),
        tape(*others(100), ("seat-1", "seat-2", 140), stood_in=["seat-1"]),
        tape(*[("seat-1", "seat-2", 100)] * 20),
    ],
    ids=["with the crowd", "at the true value", "with a robot", "by a stand-in", "nobody else"],
)
def test_an_innocent_trade_is_not_listed(played):
    assert unusual_pairs([played]) == []


def test_the_instructor_alone_reads_their_names():
    room = unplayed_room("opening-bell", ["<b>Ann", "Bo", "Cy", "Dee"])
    for played in with_friends(room.activity, 4)[1]:
        record(room, played)
    get = instructor_client().get
    for path in ("debrief/", "debrief/notes/"):
        page = get(f"/room/{room.code}/{path}").text
        assert "&lt;b&gt;Ann and Bo" in page or "Bo and &lt;b&gt;Ann" in page
        assert "where chance gives" in page
    assert "where chance gives" not in repr(slides_of(room))
    assert "Ann" not in "".join(room.digests.values_list("content", flat=True))
