"""The two Tokyo activities, from the lobby to the debrief."""

import re

from playwright.sync_api import expect

from tests.browser.classroom import end_round, join, open_room, start_round
from tests.browser.visitor import PHONE, assert_accessible, assert_fits


def set_speed(console, speed):
    console.get_by_role("button", name=f"{speed}×", exact=True).click()


def prices_on(page):
    return page.locator("#tse-ladder tbody tr:not(.any) th span:visible").all_inner_texts()


def assert_all_in_sight(phone):
    ticket = phone.locator(".tse-lots").bounding_box()
    assert phone.evaluate("scrollY") == 0
    assert ticket["y"] + ticket["height"] <= PHONE["height"]
    assert_fits(phone)


def finish_and_debrief(console, phone):
    end_round(console)
    expect(phone.locator(".result")).to_contain_text("Gap between worth and price")
    console.click("#show-debrief")
    expect(phone.locator("[data-phase=debrief]")).to_be_attached()


def test_a_buyer_places_moves_and_cancels_orders_and_trades_at_the_bell(visit, server):
    console, code = open_room(visit, server, "opening-bell")
    phone = join(visit, server, code, "Buyer 1")
    start_round(console)
    expect(phone.locator(".tse-state")).to_contain_text("Before the opening bell")
    lots, prices = phone.locator(".tse-lots li"), prices_on(phone)

    for place in range(3):
        phone.get_by_role("button", name=f"Buy at {prices[place + 5]}").click()
        expect(lots.nth(place)).to_contain_text(f"At {prices[place + 5]}")
    phone.get_by_role("button", name=f"Buy at {prices[8]}").click()
    expect(phone.locator("#answer")).to_have_text(f"Your order is now at {prices[8]}.")
    phone.get_by_role("button", name="Buy at any price").click()
    expect(lots.first).to_contain_text("Any price")
    phone.get_by_role("button", name="Cancel order 3").click()
    expect(lots.last).to_contain_text("Tap a price")
    assert_all_in_sight(phone)

    set_speed(console, 5)
    expect(phone.locator("#indicative")).to_contain_text("Likely price")
    expect(lots.first).to_contain_text("Paid")
    set_speed(console, 1)
    assert prices_on(phone) == prices
    assert_accessible(phone)
    finish_and_debrief(console, phone)


def test_a_broker_meets_news_a_halt_and_a_special_quote(visit, server):
    console, code = open_room(visit, server, "news-shock")
    phone = join(visit, server, code, "Broker 1")
    start_round(console)
    state = phone.locator(".tse-state")
    expect(phone.get_by_role("button", name="Buy at any price")).to_be_disabled()

    console.get_by_role("button", name="Halt trading").click()
    expect(state).to_contain_text("Trading is halted")
    set_speed(console, 5)
    expect(phone.locator(".news")).to_contain_text("huge order")
    set_speed(console, 0.5)
    expect(phone.get_by_role("button", name="Buy at ¥153")).to_be_enabled()  # near the new worth
    assert prices_on(phone)[4] == "¥153"
    phone.get_by_role("button", name="Buy at any price").click()
    expect(phone.locator(".tse-lots")).to_contain_text("Any price")
    assert_all_in_sight(phone)

    console.get_by_label("Shares", exact=True).fill("5,000")
    console.get_by_role("button", name="Inject the order").click()
    console.get_by_role("button", name="Lift the halt").click()
    expect(state).to_contain_text("Special quote (S)")
    expect(state.locator(".tse-countdown")).to_have_text(re.compile(r"[23]:\d\d"))
    assert_accessible(phone)
    assert_accessible(console)

    console.get_by_role("button", name="Withdraw my orders").click()
    expect(console.get_by_text("Your orders:")).to_have_count(0)
    finish_and_debrief(console, phone)
