"""An instructor's controls, each seen to work on a student's phone or on the projector."""

import pytest
from playwright.sync_api import expect

from tests.browser.classroom import end_round, join, open_room, start_round
from tests.browser.visitor import assert_accessible, assert_fits


@pytest.fixture
def lobby(visit, server):
    console, code = open_room(visit, server, "the-crowd")
    with console.expect_popup() as opened:
        console.get_by_role("link", name="Projector").click()
    return console, opened.value, join(visit, server, code, "Owl"), code


def region(page, name):
    return page.locator(f"[data-region={name}]")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def places(console):
    buttons = console.locator(".run > button, .speeds button, .switches button")
    return [button.bounding_box() for button in buttons.all()]


def test_running_a_round(lobby):
    console, projector, student, _code = lobby
    console.get_by_role("button", name="Start:").dblclick()
    expect(region(student, "status")).to_contain_text("Read your brief")
    in_briefing = places(console)
    expect(student.locator(".briefing")).to_be_in_viewport(ratio=1)
    assert_accessible(student)
    under_the_thumb = region(student, "market").bounding_box()["y"]
    press(console, "Open trading now")
    console.wait_for_selector("[data-trading]")
    console.dblclick("#pause-clock")
    expect(region(student, "status")).to_contain_text("Paused")
    expect(student.locator(".briefing")).to_have_count(0)
    assert region(student, "market").bounding_box()["y"] == under_the_thumb
    expect(console.locator("#run-clock")).to_be_focused()
    minutes, seconds = map(int, student.inner_text("#round-clock").split(":"))
    press(console, "Add a minute")
    expect(student.locator("#round-clock")).to_have_text(f"{minutes + 1}:{seconds:02}")
    press(console, "2×")
    expect(console.get_by_role("button", name="2×")).to_have_attribute("aria-pressed", "true")

    console.get_by_label("Message the class").fill("<b>Look up</b>")
    console.keyboard.press("Enter")
    expect(region(student, "status")).to_contain_text("<b>Look up</b>")
    console.get_by_label("Headline").fill("Profits rise")
    press(console, "Send the news")
    expect(region(projector, "market")).to_contain_text("Profits rise")
    expect(region(projector, "hidden")).to_be_empty()
    press(console, "Reveal secrets on the projector")
    expect(region(projector, "hidden")).to_contain_text("True value")
    console.evaluate("scrollTo(0, 0)")
    assert places(console) == in_briefing
    assert_accessible(console)

    console.dblclick("#end-round")  # a slip
    console.keyboard.press("Escape")
    press(console, "Resume")
    student.wait_for_selector("[data-trading]")
    end_round(console)
    expect(region(projector, "board")).to_contain_text("Owl")
    press(console, "Names on the projector")
    expect(region(projector, "board")).not_to_contain_text("Owl")
    press(console, "Run it again")
    expect(region(student, "status")).to_contain_text("Read your brief Practice")


def test_managing_the_students(lobby, visit):
    console, projector, student, code = lobby
    with console.expect_popup() as opened:
        press(console, "Test student")
    expect(region(opened.value, "brief")).to_contain_text("You are in, Test student")

    console.click("#seat-1 button")
    console.get_by_label("Nickname").fill("test student 2")
    press(console, "Save")
    expect(console.locator("#seat-problem")).to_contain_text("already called")
    console.get_by_label("Nickname").fill("Heron")
    console.get_by_label("Role").select_option("customer")
    press(console, "Save")
    expect(region(projector, "board")).to_contain_text("Heron")
    start_round(console)
    for is_removed, told in ((True, "has removed you"), (False, "Heron · Customer")):
        console.click("#seat-1 button")
        console.get_by_label("Removed from the room").set_checked(is_removed)
        press(console, "Save")
        expect(region(student, "brief")).to_contain_text(told)
        expect(console.locator("#seat-dialog")).to_be_hidden()  # the page is inert until then

    console.get_by_label("Find a student").fill("her")
    expect(console.locator(".people li")).to_have_count(1)
    press(console, "Lock the room")
    expect(console.locator("[aria-pressed=true]", has_text="Lock")).to_be_visible()
    late = visit(f"/join/{code}/")
    late.get_by_label("Nickname").fill("Late")
    press(late, "Join")
    expect(late.locator("form")).to_contain_text("This room is locked")
    assert_accessible(late)
    assert_fits(student)
