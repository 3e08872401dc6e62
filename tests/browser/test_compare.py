from playwright.sync_api import expect

from tests.browser.visitor import PHONE, assert_accessible, assert_fits


def test_a_comparison_is_drawn_and_a_run_opens_in_its_sandbox(visit):
    page = visit("/compare/?runs=2", expected_errors=["422"])
    page.get_by_label("Shares to buy").fill("150")
    page.get_by_role("button", name="Compare").click()
    expect(page.get_by_role("alert")).to_contain_text("multiple of 100")
    page.get_by_label("Shares to buy").fill("5,000")
    page.keyboard.press("Enter")
    expect(page.locator(".verdict")).to_contain_text("Averages of 2 runs with seed 1.")
    expect(page.locator("plotly-chart").first.locator(".errorbar")).to_have_count(4)
    page.get_by_text("Watch a single run").click()
    assert_accessible(page)

    with page.expect_popup() as opened:
        page.get_by_role("link", name="open run 2 in Tokyo book").click()
    expect(opened.value.locator("body")).to_contain_text("makers-")
    opened.value.locator("#go-step").click()
    expect(opened.value.locator("body")).to_contain_text("you-")


def test_a_long_run_shows_progress_and_carries_on_after_a_cancel(visit):
    page = visit("/compare/?runs=200")
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.get_by_role("button", name="Compare").click()
    page.wait_for_function("() => document.getElementById('progress').value > 0")
    expect(page.locator("#count")).to_contain_text("of 200")
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("status")).to_have_text("Cancelled.")
    expect(page.get_by_role("button", name="Compare")).to_be_focused()
    asked.clear()
    assert_accessible(page)
    assert [url for url in asked if "piece=" in url] == []

    with page.expect_request("**/piece/**") as request:
        page.get_by_role("button", name="Compare").click()
    assert not request.value.url.endswith("piece=0")


def test_an_experiment_wants_a_prediction_first_and_fits_a_phone(visit):
    page = visit("/compare/experiments/hidden/?runs=2", PHONE)
    links = page.get_by_role("navigation", name="Site").get_by_role("link").all()
    assert len({link.bounding_box()["y"] for link in links}) == 1
    page.get_by_role("button", name="Run the experiment").click()
    expect(page.locator("#count")).to_be_empty()
    page.get_by_label("The spread gets wider.").check()
    page.get_by_role("button", name="Run the experiment").click()
    expect(page.locator(".verdict")).to_contain_text("You predicted: “The spread gets wider.”")
    expect(page.locator(".verdict")).to_be_in_viewport()
    assert_fits(page)
    assert_accessible(page)
