from playwright.sync_api import expect

from tests.browser.classroom import end_round, join, open_room, start_round
from tests.browser.visitor import PHONE, assert_accessible, assert_fits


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
    top_row.get_by_role("gridcell").first.tap()
    expect(send).to_have_text("Replace")
    send.click()
    expect(answer).to_have_text("Replaced. The new profile is last in line.")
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

    end_round(console)
    expect(buyer.locator(".result")).to_contain_text("Charge for unfinished shares")
    assert_fits(buyer)
    console.click("#show-debrief")
    console.wait_for_selector("[data-phase=debrief]")
