import asyncio
from decimal import Decimal

import pytest
from asgiref.sync import async_to_sync
from django.utils.html import escape

from engines.simulation.messages import Booked, Briefed, Entry, Finish, ValueMoved
from engines.simulation.round import Round
from marketlab import workers
from marketlab.debrief import charts, common_slides, deck
from marketlab.debrief.rounds import Tally
from marketlab.kit.registry import live_market
from marketlab.rooms import journal
from marketlab.rooms.activities import shipped_activities
from marketlab.web.charts import figure
from tests.debrief.playing import (
    NICKNAMES,
    instructor_client,
    play,
    played_room,
    student_client,
    unplayed_room,
)

money = live_market("primex").money


def slides_of(room):
    slides = instructor_client().get(f"/room/{room.code}/debrief/").context["slides"]
    return {slide.title: slide for slide in slides}


@pytest.mark.parametrize("name", shipped_activities())
def test_every_activity_has_its_own_slides_among_the_common_ones(name, caplog):
    room, played = played_room(name, group_size=2)
    own = [slide.title for slide in live_market(room.activity.market).slides([played])]
    assert list(slides_of(room)) == [
        *own,
        "Prices and the true value",
        "Who gained from whom",
        "The round in figures",
        "Leaderboard",
    ]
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


def test_distances_use_the_value_of_the_moment_and_gains_the_value_at_the_close():
    activity = shipped_activities()["the-crowd"]
    role = activity.student_roles[0]
    events = [
        ValueMoved(Decimal(20)),
        Briefed("seat-1", role.name, {}),
        Booked("seat-1", "host", Decimal("19.90"), 100),
        ValueMoved(Decimal(21)),
        Booked("host", "seat-1", Decimal("21.50"), 300),
    ]
    read = common_slides.MeasuredRound("One", Tally([Entry(0, 0, "host", Finish(), events)]), {})
    live = live_market("primex")
    assert money(Decimal("0.40")) in common_slides.prices([read], live)[0].finding
    (exhibit,) = common_slides.gains([read], activity, live).exhibits
    assert exhibit.table.rows == [(role.title, "Outside traders", money(Decimal(110 + 150)))]


def test_the_leaderboard_leaves_out_practice_and_a_run_that_was_played_again():
    room = unplayed_room()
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


def test_the_journal_is_read_once_however_many_ask_and_again_after_a_new_round(worker_tasks):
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


def test_a_report_holds_the_seats_own_trades_and_nobody_elses_name():
    room, played = played_room()
    response = student_client(2).get(f"/room/{room.code}/report/2/")
    (section,) = response.context["sections"]
    own = [t for _entry, t in played.events(Booked) if "seat-2" in (t.buyer, t.seller)]
    assert own
    assert [(t.price, t.quantity) for t, _words in section["trades"]] == [
        (t.price, t.quantity) for t in own
    ]
    assert not any(text in response.text for text in ("seat-", "robot-", "Dee", "=1+1"))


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


def test_a_roles_title_stays_text_in_a_chart():
    chart = charts.bars([("<a href='x'>%{y}", Decimal(1), "$1")])
    assert chart["layout"]["yaxis"]["ticktext"] == ["&lt;a href='x'&gt;&#37;{y} "]
