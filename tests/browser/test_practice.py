"""Practice, as a learner on a phone does it."""

from playwright.sync_api import expect

from marketlab.practice.catalog import problem_kinds
from tests.browser.visitor import PHONE, assert_accessible, assert_fits


def test_a_learner_finds_practice_slips_and_then_solves_a_problem(visit):
    page = visit("/lessons/", PHONE)
    page.get_by_role("link", name="Practise with fresh problems").click()
    assert_accessible(page)
    page.locator("#optimark li", has_text="a cycle's price").get_by_text("Standard").click()
    page.wait_for_url("**/cycle-price/2/*/")
    problem = problem_kinds()["cycle-price"].problem(2, page.url.split("/")[-2])
    page.fill("[name=answer]", "1")
    page.click("#check")
    expect(page.locator("#verdict")).to_contain_text("too low")
    page.fill("[name=answer]", problem.solution)
    page.keyboard.press("Enter")
    expect(page.locator("#solution")).to_contain_text(problem.working[-1].text)
    assert_fits(page)
    assert_accessible(page)
    page.click("#continue")
    expect(page.locator("#step")).to_have_attribute("data-stage", "asked")


def test_a_worksheet_gets_its_key_on_a_new_page(visit):
    page = visit("/practice/worksheet/", PHONE)
    page.get_by_role("button", name="Make the worksheet").click()
    expect(page.locator(".entry")).to_have_count(8)
    page.get_by_role("link", name="Add the key").click()
    expect(page.locator("#key section")).to_have_count(8)
    assert_fits(page)
    assert_accessible(page)
    page.emulate_media(media="print")
    expect(page.locator(".site-header")).to_be_hidden()
    expect(page.locator("#key")).to_have_css("break-before", "page")
