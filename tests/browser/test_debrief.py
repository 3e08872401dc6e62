"""From a played round to the projector's debrief, a replay and a report; and the editor."""

import re

from playwright.sync_api import expect

from tests.browser.classroom import end_round, join, open_room, sign_in, start_round
from tests.browser.visitor import PHONE, assert_accessible, assert_fits

NOTHING_SPILLS = """() =>
    [document.documentElement, ...document.querySelectorAll(".slide, .numbers")]
    .every((box) => box.clientWidth <= 1 || box.scrollHeight <= box.clientHeight + 1)"""


def assert_good(page):
    assert_accessible(page)
    assert_fits(page)


def test_a_class_is_debriefed_slide_by_slide_replayed_and_reported(visit, server):
    console, code = open_room(visit, server, "the-crowd")
    student = join(visit, server, code, "<b>山田</b>")
    asked = []
    student.on("request", lambda request: asked.append(request.url))
    start_round(console)
    console.get_by_role("button", name="5×", exact=True).click()
    clock = console.locator("#round-clock")
    for _tick in range(8):
        expect(clock).not_to_have_text(clock.inner_text())
    end_round(console)
    expect(console.locator(".class-notes")).to_contain_text("cut short", timeout=60_000)

    projector = console.context.new_page()
    projector.goto(f"/room/{code}/projector/")
    console.click("#show-debrief")
    expect(projector.locator(".slide h2")).to_have_text(console.inner_text(".remote h2"))
    expect(projector.locator(".finding, plotly-chart")).to_have_count(0)
    console.get_by_role("button", name="Reveal the answer").click()
    projector.wait_for_selector("plotly-chart .main-svg")
    assert_good(projector)
    assert_good(console)
    for step in range(2, 2 * console.locator(".outline li").count()):
        console.wait_for_selector(f"#slide-on[data-command*=': {step}}}']")
        console.keyboard.press("PageDown")
        projector.wait_for_selector(f"#slide-{step}")
        projector.wait_for_function(NOTHING_SPILLS)
    expect(projector.locator(".slide")).to_contain_text("<b>山田</b>")
    console.get_by_role("button", name="Names on the projector").click()
    expect(projector.locator(".slide")).to_contain_text("A student")
    expect(projector.locator(".class-notes")).to_have_count(0)
    projector.close()

    assert not any("plotly" in url for url in asked)
    with student.context.expect_page() as opened:
        student.click("#own-report")
    expect(opened.value.locator("h1")).to_have_text("Report for <b>山田</b>")
    expect(opened.value.locator(".debrief-section").last).to_contain_text(
        student.inner_text(".result .total")
    )
    assert_good(opened.value)

    console.goto(console.get_attribute("#read-debrief", "href"))
    console.wait_for_selector("plotly-chart .main-svg")
    assert_good(console)
    with console.expect_download() as download:
        console.get_by_role("link", name="All rounds, for Excel").click()
    assert download.value.suggested_filename == f"{code}.xlsx"

    console.get_by_role("link", name="Replay", exact=True).click()
    console.wait_for_selector("#go-back[aria-disabled]")  # the transport is listening
    console.locator("#scrubber").fill("2")
    console.wait_for_selector("[name=position][value='2']", state="attached")
    console.click("#go-step")
    console.wait_for_selector("[name=position][value='3']", state="attached")
    assert_good(console)
    caption = console.inner_text("#caption")
    console.click("#to-sandbox")
    console.wait_for_url(re.compile("/sandbox/primex/"))
    expect(console.locator("#caption")).to_have_text(caption)


def test_an_instructor_changes_saves_exports_and_imports_an_activity(visit, server):
    page = sign_in(visit, server, size=PHONE)
    page.click("a[href$='/activities/the-crowd/']")
    page.fill("[name=title]", "Friday's class")
    page.fill("[name=rounds-1-seconds]", "3")
    page.get_by_role("button", name="Save as my own").click()
    expect(page.get_by_role("alert")).to_contain_text("3 is not from 10 to 3,600")
    assert_good(page)
    page.fill("[name=rounds-1-seconds]", "30")
    with page.expect_download() as download:
        page.get_by_role("button", name="Export").click()

    page.goto("/teach/")
    page.set_input_files("#activity-file", download.value.path())
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.locator("[name=rounds-1-seconds]")).to_have_value("30")
    page.goto("/teach/")
    assert_good(page)
    page.locator("#saved-activities").get_by_role("button", name="Open a room").click()
    expect(page.locator("h1")).to_have_text("Friday's class")
