"""What all four sandboxes share, tried on the Tokyo one."""

import base64
import html
import re
import zlib

import msgspec
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from engines import Wait, read_scenario, write_scenario
from marketlab.kit.registry import market_named
from marketlab.sandbox import links

URL = "/sandbox/arrowhead/"
CRAWL = market_named("arrowhead").scenario("pamphlet-before-arrowhead")
TIMELINE = market_named("arrowhead").timeline(CRAWL)


def field(response, name):
    return html.unescape(re.search(f'name="{name}" value="([^"]*)"', response.text)[1])


def move(client, position, **fields):
    return client.post(URL, {"state": links.pack(CRAWL), "position": position, **fields})


@pytest.mark.parametrize(
    ("start", "go", "end"),
    [
        (2, "beat", 3),
        (2, "back", 1),
        (0, "back", 0),
        (2, "0", 0),
        (2, "end", TIMELINE.length),
        (TIMELINE.length, "beat", TIMELINE.length),
        ("²", "load", TIMELINE.length),
        (2, "9" * 5000, TIMELINE.length),
    ],
)
def test_moves_stay_within_the_run(client, start, go, end):
    assert field(move(client, start, go=go), "position") == str(end)


def test_a_wait_is_cut_at_each_timer():
    waits = [turn.end_ms for turn in TIMELINE.turns if isinstance(turn.command, Wait)]
    assert waits == [3_000, 10_000]


def test_acting_in_the_middle_of_a_wait_keeps_the_time_that_has_passed(client):
    position = next(p for p in range(1, TIMELINE.length) if TIMELINE.turn_at(p).end_ms == 3_000)
    response = move(client, position, action="wait", seconds="1")
    assert links.unpack(field(response, "state")).steps[-2:] == (Wait(3), Wait(1))
    assert "Undo" in response.text
    assert links.pack(CRAWL) in response.text


def test_a_refusal_is_a_step_and_says_why(client):
    response = move(client, TIMELINE.length, action="cancel", id="<b>nobody</b>")
    assert "Nothing named &lt;b&gt;nobody&lt;/b&gt; is open" in response.text
    assert "<b>nobody" not in response.text


def test_a_downloaded_file_uploads_to_the_same_state(client):
    download = client.post(f"{URL}scenario.json", {"state": links.pack(CRAWL)})
    assert read_scenario(download.content) == CRAWL
    file = SimpleUploadedFile("mine.json", download.text.encode("utf-16"))
    assert field(client.post(URL, {"action": "upload", "file": file}), "state") == links.pack(CRAWL)


def test_another_markets_file_opens_in_its_own_sandbox(client):
    file = SimpleUploadedFile(
        "p.json", write_scenario(market_named("primex").scenario("half-match"))
    )
    response = client.post(URL, {"action": "upload", "file": file})
    assert response.headers["HX-Redirect"].startswith("/sandbox/primex/#state=")


def too_long():
    return links.pack(msgspec.structs.replace(CRAWL, steps=(Wait(1),) * (links.MAX_STEPS + 1)))


def bomb():
    return base64.urlsafe_b64encode(zlib.compress(b" " * 50_000_000)).decode()


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        (lambda: {"state": links.pack(CRAWL)[:-9]}, "damaged or cut short"),
        (lambda: {"state": "é"}, "damaged or cut short"),
        (lambda: {"state": bomb()}, "up to 1 MB"),
        (lambda: {"state": too_long()}, "up to 2,000 steps"),
        (lambda: {"state": "x" * 2_100_000}, "limit of 2 MB"),
        (lambda: {"action": "fly"}, "no such action"),
        (lambda: {"action": "wait", "seconds": "soon"}, "Seconds: Type a number"),
        (lambda: {"action": "wait", "seconds": "9,999,999"}, "limit of 14 days"),
        (lambda: {"action": "upload"}, "Choose a scenario file"),
        (
            lambda: {"action": "upload", "file": SimpleUploadedFile("a.json", b"{")},
            "a.json: line 1, column 2",
        ),
    ],
)
def test_bad_input_names_its_cause(client, fields, cause):
    response = client.post(URL, {"state": links.pack(CRAWL), "position": 0} | fields())
    assert response.status_code == 422
    assert cause in response.text


def test_an_unknown_market_is_not_found(client):
    assert client.get("/sandbox/nyse/").status_code == 404
