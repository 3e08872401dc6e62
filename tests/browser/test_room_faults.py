"""A student's phone on a bad network."""

import gzip
import json

import pytest
from playwright.sync_api import expect

from marketlab.benchmarks.crashes import journalled_ids
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.limits import MAX_SOCKETS_PER_SEAT
from tests.browser.classroom import end_round, join, open_room, start_round
from tests.browser.visitor import PHONE

OFFER = ".pl-standing:visible [data-offset] >> nth=0"


class Network:
    """Stands between a page and its sockets."""

    def __init__(self, page):
        self.sockets = []
        self.commands = []
        self.is_silent = self.is_blocked = False
        self.frames_to_lose = 0
        page.route_web_socket("**/ws/**", self._carry)
        page.reload()
        expect(page.locator("#connection")).to_have_text("Live")

    def _carry(self, socket):
        self.sockets.append(socket)
        if self.is_blocked:
            return socket.close(code=1000)
        server = socket.connect_to_server()

        def up(text):
            if (message := json.loads(text)).get("command"):
                self.commands.append(message["id"])
            if not self.is_silent:
                server.send(text)

        def down(text):
            if self.frames_to_lose:
                self.frames_to_lose -= 1
            elif not self.is_silent:
                socket.send(text)

        socket.on_message(up)
        return server.on_message(down)


@pytest.fixture
def trading(visit, server):
    """A console, and a student in a slow round that takes hidden offers."""
    console, code = open_room(visit, server, "the-crowd")
    student = join(visit, server, code, "Owl")
    console.get_by_text("Another round").click()
    console.get_by_role("button", name="Round 3").click()
    console.get_by_role("button", name="0.5×").click()
    console.click("#open-trading")
    student.wait_for_selector("[data-trading]")
    return console, student, code


def offers(student):
    return student.locator("[data-standing]")


def test_a_bad_network_is_noticed_and_fires_no_late_order(trading, server):
    _console, student, _code = trading
    network, state = Network(student), student.locator("#connection")

    network.is_silent = True
    student.click(OFFER)  # before the phone can know
    expect(state).to_have_text("Reconnecting")
    expect(student.get_by_text("The connection is lost")).to_be_visible()
    expect(student.locator(OFFER)).to_have_attribute("aria-disabled", "true")
    student.click(OFFER, force=True)
    expect(student.locator("#answer")).to_contain_text("not sent")
    network.is_silent = False
    network.sockets[-1].close(code=1000)
    expect(student.locator("#answer")).to_contain_text("not carried out")
    assert [journalled_ids(server)[each] for each in network.commands] == [0]

    before = len(network.sockets)
    network.sockets[-1].close(code=1000)
    expect(state).to_have_text("Reconnecting")
    expect(state).to_have_text("Live")
    network.frames_to_lose = 1  # perhaps the one with the answer
    student.click(OFFER)
    expect(offers(student)).to_have_count(1)
    assert len(network.sockets) == before + 2
    assert journalled_ids(server)[network.commands[-1]] == 1


def test_with_websockets_blocked_a_student_still_trades(trading):
    console, student, _code = trading
    network = Network(student)
    network.is_blocked = True
    with student.expect_response("**/poll/next/"):
        student.reload()
    student.locator(".auction [data-command*=respond]:visible").last.click()
    expect(student.locator("#own-fills")).to_contain_text("You ")
    end_round(console)
    expect(student.locator(".result")).to_be_visible()


@pytest.mark.parametrize("fault", ["swallows frames", "swallows ours", "hangs"])
def test_a_socket_that_stays_silent_is_given_up_at_the_first_try(trading, fault):
    _console, student, _code = trading
    tried = []

    def proxy(socket):
        tried.append(socket)
        server = socket.connect_to_server()
        socket.on_message(server.send if fault == "swallows frames" else lambda _text: None)
        server.on_message(socket.send if fault == "swallows ours" else lambda _text: None)

    if fault == "hangs":
        student.expose_function("noteTry", lambda: tried.append(None))
        student.add_init_script("WebSocket = class { constructor() { noteTry(); } close() {} }")
    else:
        student.route_web_socket("**/ws/**", proxy)
    with student.expect_response("**/poll/next/"):
        student.reload()
    student.click(OFFER)
    expect(offers(student)).to_have_count(1)
    assert len(tried) == 1


def test_a_seat_outlasts_a_double_tap_refreshes_tabs_and_lost_cookies(trading, visit):
    console, student, code = trading
    network = Network(student)
    student.dblclick(OFFER)
    expect(offers(student)).to_have_count(1)
    assert len(network.commands) == 1
    console.click("#pause-clock")
    student.wait_for_selector(".status:not([data-trading])")
    student.reload()
    expect(offers(student)).to_have_count(1)
    position = student.inner_text("#own-position")

    tabs = [student.context.new_page() for _ in range(MAX_SOCKETS_PER_SEAT)]
    for tab in tabs:
        tab.goto(f"/join/{code}/")
        expect(offers(tab)).to_have_count(1)
    states = [tab.get_attribute("#room", "data-state") for tab in (student, *tabs)]
    assert sorted(states) == ["live"] * MAX_SOCKETS_PER_SEAT + ["replaced"]
    expect(console.locator("#online")).to_have_text("1 of 1 connected")

    phone = visit(f"/join/{code}/", PHONE)
    phone.get_by_role("link", name="Get your seat back").click()
    phone.get_by_label("Recovery code").fill(student.inner_text(".recovery strong"))
    phone.keyboard.press("Enter")
    expect(offers(phone)).to_have_count(1)
    expect(phone.locator("#own-position")).to_have_text(position)
    expect(tabs[-1].get_by_text("no longer open to this browser")).to_be_visible()
    end_round(console)
    phone.reload()
    expect(phone.locator(".result")).to_contain_text("Owl")


def test_updates_leave_typing_and_a_press_in_progress_alone(trading):
    console, student, _code = trading
    console.get_by_role("button", name="5×", exact=True).click()
    # A new wave would hide the row that is being pressed.
    student.evaluate("""() => {
        const sheet = new CSSStyleSheet();
        sheet.replaceSync(".pl-standing { display: grid !important; }");
        document.adoptedStyleSheets = [sheet];
    }""")
    twenty_frames = """() => new Promise((done) => {
        let left = 20;
        document.addEventListener("room:drawn", () => --left || done());
    })"""
    headline = console.get_by_label("Headline")
    headline.fill("Profits")
    headline.press("ArrowLeft")
    student.hover(OFFER)
    student.mouse.down()
    console.evaluate(twenty_frames)
    console.keyboard.type("!")
    expect(headline).to_have_value("Profit!s")
    student.mouse.up()
    expect(student.locator("#answer")).not_to_be_empty()


@pytest.mark.parametrize("name", shipped_activities())
def test_a_students_page_is_light(visit, server, name):
    student = visit("/play/", PHONE)
    student.locator(f"form:has([value={name}]) button").first.click()
    weights = {}
    student.route("**/static/**", lambda route: route.continue_())  # which turns the cache off
    student.on("response", lambda each: weights.update({each.url: each}))
    student.reload()
    start_round(student)
    student.wait_for_load_state("networkidle")
    sent = sum(each.request.sizes()["responseBodySize"] for each in weights.values())
    picture = len(gzip.compress(student.inner_html("#room").encode()))
    assert 10_000 < sent + picture < 150_000
