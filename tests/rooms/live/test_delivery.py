"""Whatever a connection goes through, its screen ends up as the server's."""

from hypothesis import given
from hypothesis import strategies as st

from marketlab.benchmarks.client import patched
from marketlab.rooms import limits, seating
from marketlab.rooms.live.delivery import connection, gateway
from marketlab.rooms.live.delivery.feeds import patch
from marketlab.rooms.live.protocol import CloseCode
from marketlab.rooms.live.render.regions import RegionRenderer
from tests.rooms.stepped import INDICATION

lines = st.lists(st.sampled_from("abcde"))


@given(lines, lines)
def test_a_patch_turns_the_old_lines_into_the_new(old, new):
    assert patched(old, patch(old, new)) == new


def test_a_templates_indentation_and_blank_lines_are_never_sent(room):
    sent = [line for tab in room.tabs for region in tab.regions.values() for line in region]
    assert sent and all(line and line == line.strip() for line in sent)


def test_students_who_missed_the_start_get_the_whole_state_in_their_first_frame(open_room):
    room = open_room(students=9)
    for tab in room.students[:3]:
        tab.connection.close()
    room.start()
    for seat in (1, 2, 3):
        tab = room.connect(seat)
        assert len(tab.raw) == 1
        assert "data-trading" in tab.text("status")
        assert f"Student {seat}" in tab.text("brief")
        assert all(map(tab.text, ("market", "controls", "own")))


def test_a_latecomer_trades_during_a_round_and_waits_after_it(room):
    seating.take_seat(room.model, "late", "Late")
    assert room.connect(3).do("pri", **INDICATION)["ok"]
    room.console.do("end_round")
    seating.take_seat(room.model, "later", "Later")
    assert "when the next round starts" in room.connect(4).text("brief")


def test_the_console_lists_a_seat_whose_phone_has_not_connected(room):
    seating.take_seat(room.model, "blocked", "Blocked")
    room.run(1)
    assert "2 of 3 connected" in room.console.text("people")


def test_a_client_that_misses_frames_ends_with_the_book_and_its_fills(room):
    slow, steady = room.students[0], room.connect(1)
    slow.is_reading = False
    for side in ("buy", "sell"):
        assert steady.do("pri", **INDICATION | {"side": side, "offset": 8})["ok"]
    room.run(40)
    slow.is_reading = True
    room.run(2)
    assert 'id="fill-1"' in slow.text("own")
    assert slow.regions == steady.regions


def test_a_client_that_never_reads_is_sent_little_and_then_dropped(room):
    deaf = room.students[0].connection
    room.students[0].is_reading = False
    sent_at = []
    for second in range(gateway.DROP_UNSEEN_AFTER_MS // 1000 + 2):
        deaf.receive('{"stamp": 99999999999999}')  # claims to have seen everything
        room.step(1)
        sent_at += [second] * bool(deaf.take_frame())
    assert 0 < max(sent_at) <= connection.MAX_UNSEEN_MS // 1000 + 1
    assert deaf.is_closed
    assert room.students[1].do("pri", **INDICATION)["ok"]


def test_removal_cancels_open_orders_and_can_be_undone(room):
    student = room.students[0]
    student.do("pri", **INDICATION, per_auction=100)
    game = room.classroom.round.game_of("seat-1")
    assert game.open_ids("seat-1")
    room.console.do("change_seat", seat=1, is_removed=True)
    assert not game.open_ids("seat-1")
    assert (student.text("market"), student.text("controls")) == ("", "")
    assert student.do("pri", **INDICATION)["reason"] == "removed"
    room.console.do("change_seat", seat=1, is_removed=False)
    assert student.text("market")
    assert student.do("pri", **INDICATION)["ok"]


def test_one_tab_too_many_ends_the_most_silent_for_good(room):
    silent = room.connect(1)
    silent.is_reading = False
    room.run(2)
    tabs = [room.students[0], *(room.connect(1) for _ in range(limits.MAX_SOCKETS_PER_SEAT - 1))]
    assert silent.connection.close_code is CloseCode.TOO_MANY_TABS
    assert not any(tab.connection.is_closed for tab in tabs)


def test_slow_shared_pictures_do_not_starve_a_students_own(room, monkeypatch):
    draw = RegionRenderer.draw

    def slowly(regions, region, subject):
        room.stopwatch.seconds += 0.1 * (region == "market")
        return draw(regions, region, subject)

    monkeypatch.setattr(RegionRenderer, "draw", slowly)
    before = room.students[0].text("own")
    room.students[0].do("pri", **INDICATION)
    assert room.students[0].text("own") != before


def test_a_picture_that_cannot_be_drawn_says_so_and_trading_goes_on(room, monkeypatch):
    monkeypatch.setattr(RegionRenderer, "_market", lambda *_: 1 / 0)
    assert room.students[0].do("pri", **INDICATION)["ok"]
    assert "could not be drawn" in room.students[1].text("market")


def test_a_students_own_orders_come_with_the_answer(room):
    student = room.students[0]
    before = student.text("own")
    client_id = student.post(student.message("pri", **INDICATION))
    room.work(0)
    student.read()
    assert student.answers[client_id]["ok"] and student.text("own") != before
