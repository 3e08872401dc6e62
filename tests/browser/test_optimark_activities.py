import re

from playwright.sync_api import expect

from tests.browser.classroom import end_round, join, open_room, start_round
from tests.browser.visitor import PHONE, assert_accessible, assert_fits


def drag(page, start, end):
    """Between two squares, each a row from the top and a column."""
    rows = page.locator(".pe-grid").get_by_role("row")
    rows.nth(start[0]).get_by_role("gridcell").nth(start[1]).hover()
    page.mouse.down()
    rows.nth(end[0]).get_by_role("gridcell").nth(end[1]).hover()
    page.mouse.up()


def test_the_block_desk_from_lobby_to_debrief(visit, server):
    console, code = open_room(visit, server, "block-desk")
    buyer = join(visit, server, code, "Aki")
    start_round(console)
    console.get_by_role("button", name="0.5×").click()  # so that no cycle comes unasked
    answer, send = buyer.locator("#answer"), buyer.locator("#send-profile")

    send.click()
    expect(answer).to_contain_text("That accepts nothing")
    place = send.bounding_box()
    assert place["y"] + place["height"] <= PHONE["height"]
    buyer.get_by_role("button", name="Shade").tap()
    send.click()
    expect(buyer.locator("#own-profile")).to_have_text("Your profile pays up to 50.00.")
    expect(console.locator("#profile-of-seat-1")).to_contain_text("Aki")

    console.click("#quote-up")
    top_row = buyer.get_by_role("row").first
    expect(top_row).to_contain_text("50.40")
    drag(buyer, (0, 0), (0, 9))
    expect(send).to_have_text("Replace")
    send.click()
    expect(answer).to_have_text("Replaced. Now wait for the cycle.")
    expect(buyer.locator("#own-profile")).to_have_text("Your profile pays up to 50.40.")
    assert send.bounding_box() == place
    assert_fits(buyer)
    assert_accessible(buyer)

    console.select_option("#inject-side", "sell")
    console.select_option("#inject-ticks", label="Public bid")
    console.fill("#inject-size", "500")
    console.get_by_role("button", name="Inject it").click()
    expect(console.locator("#profile-of-host")).to_contain_text("Sell 500k")
    assert_accessible(console)
    console.click("#run-cycle")
    expect(buyer.locator("#desk-status")).to_contain_text("Order finished")
    expect(buyer.locator("#own-fills")).to_contain_text("You bought")

    console.locator(".speeds button").last.click()
    expect(buyer.locator("#desk-order")).to_contain_text("Bought 50k")
    console.click("#pause-clock")
    expect(buyer.locator(".pe-grid [role=gridcell]:not(.priority-0)")).to_have_count(0)
    buyer.locator(".pe-levels").get_by_role("button", name="Gradient").click()
    drag(buyer, (6, 0), (0, 2))
    drag(buyer, (6, 3), (5, 9))
    levels = buyer.locator(".pe-grid [role=gridcell]:nth-child(2)")
    expect(levels).to_have_text(["0.2", "0.3", "0.5", "0.6", "0.8", "0.9", "1"])
    expect(levels.last).to_have_attribute("aria-label", re.compile(r"priority 1, gain \+\d5¢"))

    end_round(console)
    expect(buyer.locator(".result")).to_contain_text("Gain on urgent shares")
    assert_fits(buyer)
    console.click("#show-debrief")
    console.wait_for_selector("[data-phase=debrief]")
