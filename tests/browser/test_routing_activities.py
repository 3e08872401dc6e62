from playwright.sync_api import expect

from tests.browser.classroom import end_round, join, open_room, start_round
from tests.browser.visitor import assert_accessible, assert_fits


def button(page, name):
    return page.get_by_role("button", name=name)


def test_best_execution_from_the_lobby_to_the_debrief(visit, server):
    console, code = open_room(visit, server, "best-execution")
    student = join(visit, server, code, "Buyer")
    start_round(console)
    student.wait_for_selector("[data-trading]")
    expect(student.locator("#own-score")).to_have_text("¥0")
    for part in ("#client-order", ".sor-routers", "#own-score"):
        expect(student.locator(part)).to_be_in_viewport(ratio=1)

    button(student, "Price router").tap()
    expect(student.locator("#answer")).to_contain_text("You bought")
    expect(student.locator("#other-ways")).to_contain_text("Free router")

    button(console, "Take it down").click()
    expect(button(student, "Buy on J-Market")).to_be_disabled()
    button(console, "Set the delay").click()
    expect(student.locator("#venue-1")).to_contain_text("3 s")
    button(console, "Place the offer").click()
    expect(console.locator("#answer")).to_have_text("Done.")
    button(console, "Halt all venues").click()
    expect(student.locator(".sor-note")).to_contain_text("Halted")
    button(student, "Free router").tap()
    expect(student.locator("#answer")).to_contain_text("The TSE has stopped trading")
    assert_fits(student)
    # A new turn enables the buttons, and must not do so between two of axe's readings.
    button(console, "Pause").click()
    expect(student.get_by_text("Paused").first).to_be_visible()
    assert_accessible(student)
    button(console, "Resume").click()
    button(console, "Lift the halt").click()
    button(console, "Route the order").click()
    expect(console.locator("#answer")).to_have_text("Done.")
    assert_accessible(console)

    end_round(console)
    expect(student.locator(".result")).to_contain_text("Commission")
    console.click("#show-debrief")
    student.wait_for_selector("[data-phase=debrief]")
