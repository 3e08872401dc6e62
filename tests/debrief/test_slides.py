import asyncio
from decimal import Decimal

import pytest
from asgiref.sync import async_to_sync
from django.utils.html import escape

from engines.messages import Traded
from engines.simulation.activity import Ranking
from engines.simulation.ledger import Ledger
from engines.simulation.messages import Booked, Entry, Finish, ValueMoved
from engines.simulation.round import Round
from marketlab import workers
from marketlab.debrief import charts, common_slides, deck
from marketlab.kit.registry import live_market
from marketlab.rooms import journal
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.scores import class_row, class_table
from marketlab.web.charts import figure
from tests.debrief.playing import (
    NICKNAMES,
    instructor_client,
    play,
    played_room,
    slides_of,
    student_client,
    unplayed_room,
)

money = live_market("primex").money
COMMON = {
    "prices": "Prices and the true value",
    "gains": "Who gained, and from what",
    "rounds": "The round in figures",
}


@pytest.mark.parametrize("name", shipped_activities())
def test_every_activity_has_its_own_slides_among_the_common_ones(name, caplog):
    room, played = played_room(name, group_size=2)
    live = live_market(room.activity.market)
    own = [slide.title for slide in live.slides([played])]
    common = [COMMON[key] for key in COMMON if key in live.common_slides(room.activity)]
    titles = [title for title in slides_of(room) if title != "What usually happens"]
    assert titles == [*own, *common, "Leaderboard"]
    assert "How your score adds up" in student_client(1).get(f"/room/{room.code}/report/1/").text
    assert caplog.records == []


@pytest.mark.parametrize("name", shipped_activities())
def test_a_round_that_was_ended_at_once_still_debriefs(name, caplog):
    room = unplayed_room(name)
    playing = Round(room.activity, 0, room.seed)
    playing.deal({"seat-1": room.activity.student_roles[0].name})
    playing.finish()
    row = room.rounds.create(number=1, plan_index=0, is_finished=True)
    journal.append(row, [("", entry) for entry in playing.entries])
    assert "Leaderboard" in slides_of(room)
    assert instructor_client().get(f"/room/{room.code}/rounds/1/groups/1/").status_code == 200
    assert "You made no trades" in student_client(1).get(f"/room/{room.code}/report/1/").text
    assert caplog.records == []


@pytest.mark.parametrize("wanted", [(), ("gains",), ("rounds", "prices")])
def test_a_market_chooses_its_common_slides(wanted, hooks):
    hooks(common_slides=lambda _live, _activity: wanted)
    room, _played = played_room()
    assert set(slides_of(room)) & set(COMMON.values()) == {COMMON[key] for key in wanted}


def test_a_fault_in_a_markets_own_parts_leaves_the_rest(hooks, caplog):
    def fail(*_args):
        raise AttributeError

    hooks(slides=fail, measures=fail, costliest_decisions=fail)
    room, _played = played_room()
    assert list(slides_of(room)) == [*COMMON.values(), "Leaderboard"]
    assert "How your score adds up" in student_client(1).get(f"/room/{room.code}/report/1/").text
    assert len(caplog.records) == 3


def test_the_price_slide_has_every_trade_against_the_value_of_its_moment():
    events = [
        ValueMoved(Decimal(20)),
        Traded("a", "b", Decimal("19.90"), 100),
        ValueMoved(Decimal(21)),
        Traded("c", "d", Decimal("21.50"), 300),
        Booked("host", "seat-1", Decimal("21.50"), 300),
    ]
    read = common_slides.MeasuredRound("One", Ledger([Entry(0, 0, "host", Finish(), events)]), {})
    (slide,) = common_slides.prices([read], live_market("primex"))
    assert money(Decimal("0.40")) in slide.finding
    assert slide.exhibits[0].figure["data"][1]["y"] == [19.9, 21.5]


def test_by_places_the_leaderboard_is_the_class_table_and_names_its_robots(hooks):
    room = unplayed_room(nicknames=["Ann"], ranking=Ranking.PLACES)
    row = class_row(class_table([play(room, at).scores() for at in (1, 2)])["seat-1"])
    rows = slides_of(room)["Leaderboard"].exhibits[0].table.rows
    assert (str(row.rank), "Ann", row.places, row.total) in rows
    assert "Robot Otter" in [name for _rank, name, *_figures in rows]


def test_the_leaderboard_leaves_out_practice_and_a_run_that_was_played_again(hooks):
    room = unplayed_room(ranking=Ranking.TOTAL)
    play(room, 0)
    play(room, -1, {"seat-1": lambda _view, _chance: ()})
    counted = [play(room, -1), play(room, -2)]
    total = sum(s.total for each in counted for s in each.scores() if s.trader == "seat-1")
    slides = slides_of(room)
    rows = [row[1:] for exhibit in slides["Leaderboard"].exhibits for row in exhibit.table.rows]
    assert (NICKNAMES[0], money(total)) in rows
    assert len(slides["Rounds side by side"].exhibits[0].table.headings) == 1 + 3
    assert student_client(1).get(f"/room/{room.code}/report/1/").context["total"] == total


def test_a_slide_keeps_its_answer_until_the_next_step():
    room, _played = played_room()
    first = next(iter(slides_of(room).values()))
    asked, answered = (
        instructor_client().get(f"/room/{room.code}/debrief/slide/{step}/").text for step in (0, 1)
    )
    assert escape(first.question) in asked
    assert escape(first.finding) not in asked and "plotly-chart" not in asked
    assert escape(first.finding) in answered and "plotly-chart" in answered


def test_names_on_the_last_slide_are_text_and_follow_the_switch():
    room, _played = played_room()
    path = f"/room/{room.code}/debrief/slide/99/"
    assert all(escape(name) in instructor_client().get(path).text for name in NICKNAMES)
    room.shows_names = False
    room.save()
    assert not any(escape(name) in instructor_client().get(path).text for name in NICKNAMES)


def test_the_journal_is_read_once_however_many_ask_and_again_after_a_new_round(worker_tasks, hooks):
    room, _played = played_room()

    async def crowd():
        await asyncio.gather(*(deck.slides_of(room, shows_names=True) for _each in range(5)))

    async_to_sync(crowd)()
    slides_of(room)
    assert len(worker_tasks) == 1
    play(room)
    assert "Rounds side by side" in slides_of(room)
    assert len(worker_tasks) == 2


def test_a_busy_server_says_so_and_the_next_try_works(monkeypatch):
    room, _played = played_room()

    async def refuse(*_args):
        raise workers.WorkRefused("The server is busy.")

    with monkeypatch.context() as patch:
        patch.setattr(workers, "in_patient_worker", refuse)
        response = instructor_client().get(f"/room/{room.code}/debrief/")
    assert (response.status_code, "The server is busy." in response.text) == (503, True)
    assert "Leaderboard" in slides_of(room)


def test_thinning_keeps_the_ends_and_the_spikes():
    points = [(ms, Decimal(ms % 7)) for ms in range(50_000)]
    points[12_345], points[40_001] = (12_345, Decimal(99)), (40_001, Decimal(-99))
    kept = charts.thinned(points)
    assert len(kept) <= charts.MAX_POINTS
    assert {points[0], points[12_345], points[40_001], points[-1]} <= set(kept)


def test_a_markets_own_chart_is_thinned_with_its_columns_in_step():
    column = list(range(10_000))
    chart = figure([{"x": column, "y": column, "marker": {"size": column, "color": "red"}}])
    (trace,) = charts.bounded(chart)["data"]
    assert len(trace["x"]) <= 2 * charts.MAX_POINTS
    assert trace["x"] == trace["y"] == trace["marker"]["size"]
