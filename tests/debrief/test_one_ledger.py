"""Slides, reports and exports agree, on random classes of every shipped activity."""

from collections import Counter, defaultdict
from decimal import Decimal
from random import Random

import pytest
from msgspec.structs import replace

from engines.messages import Traded
from engines.simulation.activity import Ranking
from engines.simulation.messages import STAND_IN_LINE
from marketlab.debrief import exports
from marketlab.kit.live import LiveMarket
from marketlab.kit.registry import live_market
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.scores import place_among
from tests.debrief.playing import dealt, finish, report, slides_of, table, unplayed_room


def random_class(name, seed):
    chance, activity = Random(f"{name}/{seed}"), shipped_activities()[name]
    nicknames = [f"Student {number}" for number in range(1, chance.randint(2, 9) + 1)]
    room = unplayed_room(
        name,
        nicknames,
        group_size=chance.choice((0, 3, 5)),
        rounds=tuple(replace(plan, group_size=None) for plan in activity.rounds),
        ranking=list(Ranking)[seed % 2],
    )
    room.seed = chance.getrandbits(32)
    scored = [index for index, plan in enumerate(activity.rounds) if not plan.practice]
    contest, rounds = live_market(activity.market).contest, []
    for index in chance.sample(scored, 2):
        playing = dealt(room, index)
        traders = [seat.trader for seat in room.seats.all()]
        for trader in traders[1:] if contest else ():
            role = playing.game_of(trader).accounts[trader].role
            strategies = [contest.thoughtful[role], *contest.mindless_for(role).values()]
            playing.automate(trader, chance.choice(strategies), seconds=20)
        playing.advance(chance.randrange(playing.length_ms // 2))
        playing.stand_in(traders[0])
        playing.advance(chance.randrange(playing.now_ms, playing.length_ms))
        if chance.random() < 0.5:
            playing.hand_back(traders[0])
        rounds.append(finish(room, playing))
    return room, rounds


def by_round(rows):
    return [[row for row in rows if row["round"] == number] for number in "12"]


def check_trades(slides, rounds, trades):
    shares = [sum(int(row["quantity"]) for row in rows) for rows in by_round(trades)]
    assert shares == [sum(t.quantity for _entry, t in each.events(Traded)) for each in rounds]
    assert all(row["buyer"] and row["seller"] for row in trades)
    measures = slides["Rounds side by side"].exhibits[0].table.rows
    assert ["Shares traded", *(f"{count:,}" for count in shares)] in measures
    charts = slides["Prices and the true value"].exhibits
    for exhibit, rows in zip(charts, by_round(trades), strict=True):
        drawn = exhibit.figure["data"][1]
        assert sorted(zip(drawn["x"], drawn["y"], strict=True)) == sorted(
            (float(row["seconds"]), float(row["price"])) for row in rows
        )


def check_volumes(trades, scores):
    volumes = Counter()
    for row in trades:
        for side in ("buyer", "seller") if row["buyer"] != row["seller"] else ():
            volumes[row["round"], row[side]] += int(row["quantity"])
    assert [int(row["volume"]) for row in scores] == [
        volumes[row["round"], row["trader"]] for row in scores
    ]


def check_gains(room, slides, scores, live):
    totals = defaultdict(Decimal)
    for row in scores:
        role = room.activity.role_named(row["role"])
        suffix = " (robots)" if role.share and row["is_robot"] == "1" else ""
        totals[role.title + suffix] += Decimal(row["score"])
    rows = slides["Who gained, and from what"].exhibits[0].table.rows
    assert {row[0]: row[-2] for row in rows} == {who: live.money(x) for who, x in totals.items()}


def check_student(room, seat, leaders, trades, scores, live):
    own = [row for row in scores if row["trader"] == seat.trader]
    context, total = report(room, seat.number).context, sum(Decimal(row["score"]) for row in own)
    assert context["total"] == total
    for section, row, traded in zip(context["sections"][::-1], own, by_round(trades), strict=True):
        summary = section["summary"]
        assert summary.score_path[-1][1] == summary.standing.score.total == Decimal(row["score"])
        assert section["place"] == place_among(int(row["rank"]), int(row["out_of"]))
        assert [(t.price, t.quantity, t.by_stand_in) for t in summary.trades] == [
            (Decimal(each["price"]), int(each["quantity"]), each[f"{side}_by_stand_in"] == "1")
            for each in traded
            for side in ("buyer", "seller")
            if each[side] == seat.trader and each["buyer"] != each["seller"]
        ][:100]
    if leader := leaders.get(seat.nickname):
        assert context["place"].startswith(leader[0])
        if room.activity.ranking is Ranking.PLACES:
            for shown, row in zip(leader[2].split(" · "), own, strict=True):
                is_absent = (shown, row["took_part"]) == ("–", "0")
                assert is_absent or shown.removesuffix("=") == row["rank"]
        else:
            assert leader[2] == live.money(total) or {row["took_part"] for row in own} == {"0"}


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", shipped_activities())
def test_every_figure_is_the_same_wherever_it_is_shown(name, seed, monkeypatch, caplog):
    room, rounds = random_class(name, seed)
    live = live_market(room.activity.market)
    monkeypatch.setattr(type(live), "common_slides", LiveMarket.common_slides)
    monkeypatch.setattr(type(live), "contest", None)
    slides, trades, scores = slides_of(room), table(room, "trades"), table(room, "scores")
    check_trades(slides, rounds, trades)
    check_volumes(trades, scores)
    check_gains(room, slides, scores, live)
    for row in scores:
        kinds = (*live.score_labels, STAND_IN_LINE)
        assert sum(Decimal(row[kind]) for kind in kinds) == Decimal(row["score"])
    leaders = {row[1]: row for each in slides["Leaderboard"].exhibits for row in each.table.rows}
    assert leaders
    for seat in room.seats.all():
        check_student(room, seat, leaders, trades, scores, live)
    assert caplog.records == []


def test_exports_name_the_round_the_robots_and_what_a_stand_in_sent():
    room = unplayed_room("opening-bell")
    playing = dealt(room)
    playing.advance(playing.length_ms // 4)
    since = len(playing.entries)
    playing.stand_in("seat-1")
    played = finish(room, playing)
    orders, trades, scores = (table(room, name) for name in exports.TABLES)
    assert {row["title"] for row in orders + trades} == {played.plan.title}
    sent = [at >= since for at, entry in enumerate(played.entries) if entry.actor == "seat-1"]
    assert set(sent) == {False, True}
    assert [row["trader"] for row in orders if row["by_stand_in"] == "1"] == ["seat-1"] * sum(sent)
    for rows, who in ((orders, "trader"), (scores, "trader")):
        assert {row["robot_name"] for row in rows if row[who] == "robot-1"} == {"Robot Otter"}
    assert all(bool(row["buyer_robot_name"]) == row["buyer"].startswith("robot") for row in trades)
    assert list(orders[0]).index("details") == 11
    assert list(trades[0]).index("venue") == 12
