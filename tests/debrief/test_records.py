import html
import io
import json
import re
from decimal import Decimal
from urllib.parse import parse_qs

import pytest
from django.core.management import call_command
from openpyxl import load_workbook

from engines.messages import Cancel, Traded
from engines.simulation.messages import Booked
from marketlab.debrief import exports
from marketlab.debrief.replay import player
from marketlab.debrief.replay.recording import Recording
from marketlab.debrief.replay.timeline import Replay
from marketlab.debrief.rounds import finished_rounds
from marketlab.kit.registry import market_named
from marketlab.rooms.activities import shipped_activities
from marketlab.sandbox import links
from tests.debrief.playing import instructor_client, play, played_room, table, unplayed_room

REPLAY = "rounds/1/groups/1/"


@pytest.fixture(autouse=True)
def no_kept_replay():
    player.forget()


def get(room, path):
    return instructor_client().get(f"/room/{room.code}/{path}")


def move(room, **fields):
    return instructor_client().post(f"/room/{room.code}/{REPLAY}", fields).text


def replay_of(room):
    return Replay(Recording(room, finished_rounds(room)[0], 0))


def linked(reply):
    given = parse_qs(html.unescape(re.search(r'href="/sandbox/\w+/#([^"]+)"', reply)[1]))
    scenario = links.unpack(given["state"][0])
    return market_named(scenario.market).timeline(scenario).moment(int(given["position"][0]))


@pytest.mark.parametrize("name", shipped_activities())
def test_a_groups_scenario_file_runs_to_the_same_trades(name, tmp_path):
    room, played = played_room(name, group_size=2)
    (file := tmp_path / "round.json").write_bytes(
        get(room, "rounds/1/groups/2/scenario.json").content
    )
    call_command("scenario", str(file), "--json", stdout=(printed := io.StringIO()))
    recorded, skipped_ms = [], 0  # a scenario runs on the market's clock, which a game may skip on
    for entry in (entry for entry in played.entries if entry.group == 1):
        skipped_ms += getattr(entry.command, "span_ms", 0)
        seconds = (entry.time_ms + skipped_ms) / 1000
        trades = (event for event in entry.events if isinstance(event, Traded))
        recorded += [(seconds, t.buy, t.sell, t.price, t.quantity) for t in trades]
    assert recorded
    assert recorded == [
        (row["time"], row["buy"], row["sell"], Decimal(row["price"]), row["quantity"])
        for row in json.loads(printed.getvalue())["trades"]
    ]


@pytest.mark.parametrize("name", shipped_activities())
def test_any_moment_of_a_replay_is_the_same_in_the_sandbox(name):
    room, _played = played_room(name)
    timeline = replay_of(room)
    for position in (timeline.length // 2, timeline.length // 4, 0):
        there, here = (
            linked(move(room, position=position, action="sandbox")),
            timeline.moment(position),
        )
        assert (there.after, there.events) == (here.after, here.events)


@pytest.mark.parametrize(
    ("fields", "position"),
    [
        ({"position": 5, "go": "back"}, 4),
        ({"position": 0, "go": "back"}, 0),
        ({"position": 5, "go": "beat"}, 6),
        ({"position": 5, "go": 9}, 9),
        ({"position": "-x", "go": "²"}, 0),
    ],
)
def test_a_replay_moves_as_its_transport_asks(fields, position):
    room, _played = played_room()
    assert f'name="position" value="{position}"' in move(room, **fields)


def test_a_replay_says_whose_order_it_is_unless_names_are_off():
    room, _played = played_room()
    timeline = replay_of(room)
    senders = [
        getattr(timeline.turn_at(at).command, "trader", "") for at in range(1, timeline.length)
    ]
    position = senders.index("seat-3") + 1
    assert "&lt;b&gt;Bo" in move(room, position=position)
    room.shows_names = False
    room.save()
    assert "&lt;b&gt;Bo" not in move(room, position=position)


def test_a_round_too_long_for_a_sandbox_says_so_and_offers_its_start(monkeypatch):
    monkeypatch.setattr(links, "MAX_STEPS", 30)
    room, _played = played_room()
    reply = move(room, position=10**6, action="sandbox")
    assert "too long for a sandbox" in reply
    assert linked(reply).scenario.steps == replay_of(room).scenario.steps[:10]
    assert "too long" not in move(room, position=1, action="sandbox")


def test_after_a_change_of_rules_the_record_stands_and_no_other_history_is_drawn(hooks):
    room, _played = played_room()
    # What an engine with other rules would have recorded.
    row = room.rounds.get().entries.filter(events__contains='"booked"').last()
    row.events = re.sub(r'"price":"[\d.]+"', '"price":"77.77"', row.events)
    row.save()
    reply = move(room, go=10**6, action="sandbox")
    assert "rules have changed" in reply
    assert "77.77" in reply
    assert "/sandbox/" not in reply
    assert get(room, REPLAY + "scenario.json").status_code == 409
    assert "77.77" in [row["price"] for row in table(room, "trades")]
    assert "77.77" in get(room, "debrief/").text


@pytest.mark.parametrize("name", shipped_activities())
def test_the_tables_hold_every_trade_and_score(name):
    room, played = played_room(name, group_size=2)
    assert [
        (row["buyer"], row["seller"], Decimal(row["price"]), int(row["quantity"]))
        for row in table(room, "trades")
        if row["buyer"] != row["seller"]
    ] == [(t.buyer, t.seller, t.price, t.quantity) for _entry, t in played.events(Booked)]
    scores = {row["trader"]: row for row in table(room, "scores")}
    assert {trader: Decimal(row["score"]) for trader, row in scores.items()} == {
        score.trader: score.total for score in played.scores()
    }
    assert [scores[f"seat-{number}"]["name"] for number in (1, 2)] == ["'=1+1", "山田"]


def test_a_refused_order_is_exported_with_its_reason_and_kept_out_of_the_replay():
    room = unplayed_room()
    play(room, -1, {"seat-2": lambda _view, _chance: [Cancel("theirs")]})
    refused = {row["refused"] for row in table(room, "orders") if row["name"] == "山田"}
    assert refused == {"not_your_order"}
    assert replay_of(room).is_faithful


def test_the_workbook_has_the_three_tables_and_a_stated_limit(monkeypatch):
    room, _played = played_room()
    book = load_workbook(io.BytesIO(get(room, "results.xlsx").content))
    assert {tab.title: tab.max_row - 1 for tab in book} == {
        name: len(table(room, name)) for name in exports.TABLES
    }
    assert {"=1+1", "山田"} <= {cell.value for cell in book["scores"]["E"] if cell.data_type == "s"}
    monkeypatch.setattr(exports, "MAX_WORKBOOK_COMMANDS", 10)
    assert "holds up to 10 commands" in get(room, "results.xlsx").text
