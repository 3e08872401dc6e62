import re
from decimal import Decimal

from django.utils.translation import get_language

from engines.simulation.messages import Booked
from engines.simulation.round import Round
from marketlab.debrief import reports
from marketlab.kit.live import Decision
from tests.debrief.playing import (
    dealt,
    finish,
    play,
    played_room,
    report,
    student_client,
    unplayed_room,
)


def deciding(time_ms=1000):
    """Seat 1 loses more in each later round, but most of all in practice."""

    def decisions(_live, played):
        cost = Decimal(99 if played.plan.practice else played.index)
        return {"seat-1": Decision(time_ms, f"<b>Slip {played.index}", "Wait.", cost)}

    return decisions


def summary(room, number=1):
    return report(room, number).context["sections"][0]["summary"]


def test_a_report_holds_the_seats_own_trades_and_nobody_elses_name():
    room, played = played_room()
    response = student_client(2).get(f"/room/{room.code}/report/2/")
    (section,) = response.context["sections"]
    own = [t for _entry, t in played.events(Booked) if "seat-2" in (t.buyer, t.seller)]
    assert own
    assert [(t.price, t.quantity) for t, _words in section["trades"]] == [
        (t.price, t.quantity) for t in own
    ]
    assert not any(text in response.text for text in ("seat-", "robot-", "Otter", "Dee", "=1+1"))


def test_the_costliest_decision_of_the_rounds_that_count_comes_first(hooks):
    hooks(costliest_decisions=deciding())
    room = unplayed_room()
    for index in (0, 2, 1):
        play(room, index)
    page = report(room).text
    assert re.findall(r"&lt;b&gt;Slip (\d)", page) == ["2", "1", "0"]
    assert page.index("Slip 2") < page.index("Your score over time")
    other = report(room, 2).text
    assert "Slip" not in other and "No costly decision" in other


def test_a_market_that_looks_for_no_decisions_claims_nothing(hooks):
    room, _played = played_room()
    assert 'id="costliest"' not in report(room).text


def test_what_fell_to_a_stand_in_is_marked_and_is_not_their_decision(hooks):
    hooks(costliest_decisions=deciding(time_ms=50_000))
    room = unplayed_room()
    playing = dealt(room)
    playing.advance(45_000)
    playing.stand_in("seat-1")
    playing.advance(55_000)
    playing.hand_back("seat-1")
    finish(room, playing)
    response = report(room)
    assert "Slip" not in response.text and "0:45–0:55" in response.text
    (shape,) = response.context["sections"][0]["score_figure"]["layout"]["shapes"]
    assert (shape["x0"], shape["x1"]) == (45, 55)
    assert not any(45_000 < time_ms < 55_000 for time_ms, _score in summary(room).score_path)


def test_a_student_who_never_came_is_blamed_for_nothing(hooks):
    hooks(costliest_decisions=deciding(time_ms=0))
    room = unplayed_room()
    playing = dealt(room)
    playing.advance(1)
    playing.stand_in("seat-1")
    finish(room, playing)
    page = report(room).text
    assert "No decision to look back on" in page
    assert not re.search("You (bought|sold)", page)


def test_the_path_is_the_score_that_the_student_saw_with_its_pending_charge():
    room = unplayed_room("news-shock")
    playing = dealt(room)
    finish(room, playing)
    path = summary(room).score_path
    assert len({score for _ms, score in path}) > 1
    for time_ms, shown in path[:-1]:
        again = Round(room.activity, playing.index, room.seed)
        again.restore(entry for entry in playing.entries if entry.time_ms <= time_ms)
        score = again.game_of("seat-1").score("seat-1")
        assert shown == score.total + score.pending


def test_after_a_change_of_rules_the_score_stands_without_a_chart(caplog):
    room, played = played_room()
    row = room.rounds.get().entries.filter(events__contains='"booked"').last()
    row.events = re.sub(r'"price":"[\d.]+"', '"price":"77.77"', row.events)
    row.save()
    assert "There is no chart" in report(room).text
    assert summary(room).standing.score in played.scores()
    assert caplog.records == []


def test_a_huge_round_is_reported_without_being_run_again(hooks, monkeypatch):
    hooks(costliest_decisions=deciding())
    monkeypatch.setattr(reports, "MAX_COMMANDS_REVIEWED", 10)
    room, played = played_room()
    page = report(room).text
    assert "There is no chart" in page and 'id="costliest"' not in page
    assert summary(room).standing.score in played.scores()


def test_a_decision_is_told_in_each_readers_language(hooks):
    hooks(
        costliest_decisions=lambda _live, _played: {
            "seat-1": Decision(0, f"Told in {get_language()}", "", Decimal(1))
        }
    )
    room, _played = played_room()
    for language in ("en", "ja"):
        headers = {"Accept-Language": language}
        page = student_client(1).get(f"/room/{room.code}/report/1/", headers=headers).text
        assert f"Told in {language}" in page
