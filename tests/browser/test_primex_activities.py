import re

from playwright.sync_api import expect

from tests.browser.classroom import end_round, join, open_room
from tests.browser.visitor import LAPTOP, assert_accessible, assert_fits
from tests.server import Server

TRADED = re.compile(r"You (bought|sold) 500 shares at \$20\.[012]\d")


def start(console, title):
    console.get_by_text("Another round").click()
    console.get_by_role("button", name=re.compile(f"^{title}")).click()
    console.click("#open-trading")
    console.wait_for_selector("[data-trading]")


def set_speed(console, speed):
    button = console.get_by_role("button", name=f"{speed}×", exact=True)
    button.click()
    expect(button).to_have_attribute("aria-pressed", "true")


def brief_slowly(console):
    """Start the practice round at half speed, so that robots wait twice as long."""
    console.get_by_role("button", name="Start:").click()
    set_speed(console, "0.5")


def send_order(console, auction, seconds):
    """On the side of the scripted order, or the two would trade with each other."""
    is_buy = "pl-buy" in console.locator("#auction-1").get_attribute("class")
    console.select_option("#order-side", "buy" if is_buy else "sell")
    console.fill("#order-quantity", "500")
    console.select_option("#order-seconds", str(seconds))
    console.get_by_role("button", name="Send the order").click()
    console.wait_for_selector(f"#auction-{auction}")


def dollars(amount):
    return f"${amount}" if amount >= 0 else f"−${-amount}"


def pause(console):
    console.get_by_role("button", name="Pause").click()
    expect(console.get_by_role("button", name="Resume")).to_be_visible()


def assert_usable(phone):
    """With the clock stopped, so that the page holds still."""
    assert_accessible(phone)
    assert_fits(phone)
    places = phone.locator(".pl-slots").bounding_box()
    assert places["y"] + places["height"] <= phone.viewport_size["height"]


def debrief(console, phone):
    end_round(console)
    expect(phone.locator(".result")).to_contain_text("A share was truly worth")
    console.click("#show-debrief")
    phone.wait_for_selector("[data-phase=debrief]")


def test_three_students_race_and_the_room_survives_a_kill(visit, tmp_path):
    offline = {"expected_errors": ("WebSocket connection", "net::ERR_")}
    with Server(tmp_path) as server:
        console, code = open_room(visit, server, "the-crowd", **offline)
        first = join(visit, server, code, "First", **offline)
        second, third = (join(visit, server, code, n, LAPTOP, **offline) for n in ("Next", "Last"))
        screens = (console, first, second, third)
        brief_slowly(console)
        send_order(console, 2, seconds=15)
        send_order(console, 3, seconds=30)
        for screen in screens:
            expect(screen.locator("#auction-1 [role=timer]")).to_have_text(re.compile("0:15|0:30"))
        costs = [int(re.search(r"(\d+)¢", each.inner_text("#pl-cost"))[1]) for each in screens[1:]]
        console.click("#open-trading")
        third.wait_for_selector("[data-trading]")

        # A dialog freezes the third student's page, so their better offer arrives second.
        third.on("dialog", lambda _dialog: None)
        with third.expect_event("dialog") as frozen:
            third.locator("#auction-1 [data-offset]").last.evaluate(
                "button => { setTimeout(() => { alert(); button.click(); }); }"
            )
        first.locator("#auction-1 button").nth(1).tap()
        expect(first.locator("#answer")).to_contain_text(TRADED)
        frozen.value.dismiss()
        expect(third.locator("#answer")).to_contain_text("Too late")
        second.locator("#auction-2 [data-offset]").last.click()
        expect(second.locator("#answer")).to_contain_text(TRADED)

        server.kill()
        expect(first.locator("#connection")).to_have_text("Reconnecting")
        server.start()
        for screen in screens:
            expect(screen.locator("[data-region=status]")).to_contain_text(
                "restarted and is paused"
            )
            expect(screen.locator("#connection")).to_have_text("Live")
            expect(screen.locator("#tape")).to_contain_text("2¢ better")
            expect(screen.locator("#tape")).to_contain_text("6¢ better")
            expect(screen.locator("#tape")).not_to_contain_text(re.compile("First|Next|seat"))
        for student, score, fills in (
            (first, dollars(5 * (7 - costs[0])), 1),
            (second, dollars(5 * (3 - costs[1])), 1),
            (third, "$0", 0),
        ):
            expect(student.locator("#own-score")).to_have_text(score)
            expect(student.locator("#own-fills [id^=fill-]")).to_have_count(fills)

        console.get_by_role("button", name="Resume").click()
        third.locator("#auction-3 button").first.click()
        expect(third.locator("#own-fills")).to_contain_text(TRADED)
        assert server.errors == ""


def test_the_crowd_from_lobby_to_debrief(visit, server):
    console, code = open_room(visit, server, "the-crowd")
    phone = join(visit, server, code, "Phone")
    start(console, "Round 3")
    set_speed(console, "0.5")
    offers = phone.locator(".pl-standing:visible [data-offset]")
    expect(offers.first).to_contain_text(re.compile(r"[+−]\d+¢"))
    for steps in (0, 4):  # the second replaces the first
        offers.nth(steps).tap()
        expect(offers.nth(steps)).to_have_attribute("aria-pressed", "true")
    expect(offers.first).to_have_attribute("aria-pressed", "false")
    expect(phone.locator("#own-fills")).to_contain_text(re.compile(r"at \$20\.(08|12)"))
    pause(console)
    assert_usable(phone)
    assert_accessible(console)
    debrief(console, phone)


def test_informed_flow_from_lobby_to_debrief(visit, server):
    console, code = open_room(visit, server, "informed-flow")
    phone = join(visit, server, code, "Phone")
    brief_slowly(console)
    console.select_option("#order-trader", "informed")
    send_order(console, 2, seconds=15)
    expect(console.locator("[data-region=hidden]")).to_contain_text("Knows the news")
    console.click("#open-trading")
    phone.locator("#auction-2 button").first.tap()
    expect(phone.locator("#pl-score")).to_have_text("$20")
    phone.locator("#auction-1 .pl-pass").tap()
    expect(phone.locator("#answer")).to_have_text("You passed on #1.")
    set_speed(console, "5")
    expect(phone.locator("[data-region=own]")).to_contain_text("That cost you $100.")
    expect(phone.locator("#pl-score")).to_have_text("−$80")
    expect(phone.locator(".pl-tally")).to_contain_text(re.compile(r"[1-9] of \d+ knew"))
    pause(console)
    assert_usable(phone)
    debrief(console, phone)
