"""The two Tokyo activities, from the lobby to the debrief."""

from playwright.sync_api import expect

from tests.browser.classroom import end_round, join, open_room, start_round
from tests.browser.visitor import PHONE, assert_accessible, assert_fits


def set_speed(console, speed):
    console.get_by_role("button", name=f"{speed}×", exact=True).click()


def prices_on(page):
    return page.locator("#tse-ladder tbody tr:not(.any) th span:visible").all_inner_texts()


def assert_in_sight(phone, selector):
    box = phone.locator(selector).bounding_box()
    assert phone.evaluate("scrollY") == 0
    assert box["y"] + box["height"] <= PHONE["height"]
    assert_fits(phone)


def finish_and_debrief(console, phone):
    end_round(console)
    expect(phone.locator(".result")).to_contain_text("Gap between worth and price")
    console.click("#show-debrief")
    expect(phone.locator("[data-phase=debrief]")).to_be_attached()


def test_a_buyer_passes_places_moves_and_cancels_an_order_and_hears_the_bell(visit, server):
    console, code = open_room(visit, server, "opening-bell")
    phone = join(visit, server, code, "Buyer 1")
    start_round(console)
    set_speed(console, 0.5)
    expect(phone.locator(".tse-state")).to_contain_text("Before the opening bell")
    goal, (beyond, worth, lower, *_rest) = phone.locator(".tse-goal"), prices_on(phone)
    expect(goal).to_contain_text(f"Buy 3 shares worth {worth}")
    expect(phone.get_by_role("button", name=f"Buy at {beyond}")).to_be_disabled()
    expect(phone.get_by_role("button", name="Buy at any price")).to_have_count(0)

    phone.get_by_role("button", name="Pass").click()
    expect(goal).to_contain_text("You passed.")
    phone.get_by_role("button", name=f"Buy at {lower}").click()
    expect(goal).to_contain_text(f"Waiting at {lower}")
    phone.get_by_role("button", name=f"Buy at {worth}").click()
    expect(phone.locator("#answer")).to_have_text(f"Your order is now at {worth}.")
    phone.get_by_role("button", name="Cancel").click()
    expect(goal).not_to_contain_text("Waiting")
    assert_in_sight(phone, "#tse-ladder table")

    set_speed(console, 2)
    expect(phone.locator(".tse-state")).to_contain_text("The bell: every trade at")
    set_speed(console, 0.5)
    assert_accessible(phone)
    finish_and_debrief(console, phone)


def test_a_broker_meets_a_headline_a_halt_and_a_special_quote(visit, server):
    console, code = open_room(visit, server, "news-shock")
    phone = join(visit, server, code, "Broker 1")
    start_round(console)
    state, goal = phone.locator(".tse-state"), phone.locator(".tse-goal")
    console.get_by_role("button", name="Halt trading").click()
    expect(state).to_contain_text("Trading is halted")
    expect(phone.locator(".tse-headline")).to_contain_text("if true")
    set_speed(console, 0.5)

    phone.locator(".tse-limits button").first.click()
    expect(goal).to_contain_text("Waiting at ¥")
    phone.get_by_role("button", name="Any price").click()
    expect(goal).to_contain_text("Waiting at any price")
    assert_in_sight(phone, ".tse-limits")

    console.get_by_label("Shares", exact=True).fill("5,000")
    console.get_by_role("button", name="Inject the order").click()
    console.get_by_role("button", name="Lift the halt").click()
    expect(state).to_contain_text("Special quote (S)")
    expect(state).to_contain_text("We cut the real wait")
    assert_accessible(phone)
    assert_accessible(console)

    console.get_by_role("button", name="Withdraw my orders").click()
    expect(console.get_by_text("Your orders:")).to_have_count(0)
    finish_and_debrief(console, phone)
