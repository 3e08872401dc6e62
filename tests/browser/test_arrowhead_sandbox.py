import json
import re
from random import Random

import pytest
from playwright.sync_api import expect

from marketlab.sandbox.links import read_within_limits, sandbox_url
from tests.browser.visitor import LAPTOP, PHONE, PROJECTOR, assert_accessible, assert_fits
from tests.server import ROOT

PATH = "/sandbox/arrowhead/"


def button(page, name):
    return page.get_by_role("button", name=name)


def last_price(page):
    return page.locator(".tse-last strong")


def test_a_market_buy_crawls_then_jumps_then_stops_at_k(visit):
    page = visit(PATH)
    button(page, "Crawl").click()
    expect(last_price(page)).to_have_text("101")
    expect(last_price(page)).to_have_text("102")
    expect(page.locator("#clock")).to_have_text("0:03")

    button(page, "Jump").click()
    expect(last_price(page)).to_have_text("104")
    expect(page.locator(".tse-receipt")).to_contain_text("10 of 10 at once")

    button(page, "Stop at K").click()
    expect(page.locator(".tse-state")).to_contain_text(re.compile(r"K\s+Sequential .* at 110"))
    expect(page.locator(".tse-ladder")).to_be_in_viewport(ratio=1)
    expect(page.locator("#notices")).to_be_empty()
    assert_accessible(page)

    button(page, "Let the clock run").click()
    expect(last_price(page)).to_have_text("111")


def test_on_a_projector_the_books_can_be_sent_and_the_whole_ladder_shows(visit):
    page = visit(PATH, PROJECTOR)
    button(page, "Present").click()
    button(page, "Jump").click()
    expect(last_price(page)).to_have_text("104")
    expect(page.locator(".tse-ladder")).to_be_in_viewport(ratio=1)


def test_the_ladder_takes_orders_from_the_keyboard(visit):
    page = visit(f"{PATH}?example=jump")
    page.get_by_label("Shares", exact=True).fill("2")
    button(page, "Market buy").focus()
    for key in ["ArrowDown"] * 6 + ["Enter"]:
        page.keyboard.press(key)
    expect(page.locator("#caption")).to_contain_text("buys 2 shares from Seller A at 101")
    expect(button(page, "Buy at 101")).to_be_focused()
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("Enter")
    expect(page.locator("#caption")).to_contain_text("Your order 2 waits in the book to sell 2")

    page.locator("#open-orders summary").press("Enter")
    button(page, "Change Your order 2").press("Enter")
    page.keyboard.type("105\n")
    expect(page.locator("#log")).to_contain_text("Your order 2 moves to 105")
    button(page, "Cancel Your order 2").press("Enter")
    expect(page.locator("#caption")).to_contain_text("Your order 2 is cancelled")


def test_on_a_phone_a_tap_is_answered_in_sight(visit):
    page = visit(PATH, PHONE)
    expect(button(page, "Jump")).to_be_in_viewport(ratio=1)
    button(page, "Jump").tap()
    expect(last_price(page)).to_have_text("104")
    expect(page.locator(".tse-ladder .last")).to_be_in_viewport(ratio=1)
    button(page, "Sell at 105").tap()
    expect(page.locator("#caption")).to_contain_text("sell 10 shares at 105")
    assert_fits(page)


def test_pointing_at_a_price_shows_its_conditions_and_units_are_dealt_in_turn(visit):
    page = visit(f"{PATH}?example=dealt-like-cards")
    conditions = page.locator(".tse-conditions section:visible")
    expect(conditions).to_contain_text("the auction traded here")
    button(page, "101").hover()
    expect(conditions).to_contain_text("At 101 yen, 0 could trade")
    button(page, "99").focus()
    expect(conditions).to_contain_text("At 99 yen")
    assert_accessible(page)

    button(page, "Deal them again").click()
    expect(page.locator("[data-turn='2']")).to_have_class("unit dealt")
    expect(page.locator("[data-turn='30']")).to_have_class("unit")


@pytest.mark.parametrize("size", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_the_other_views_answer_and_fit(visit, size):
    page = visit(f"{PATH}?example=stop-at-k", size)

    def check():
        assert_fits(page)
        if size is PHONE:
            assert_accessible(page)

    expect(page.locator(".tse-receipt").first).to_contain_text("in 12 seconds")
    check()
    page.get_by_label("Saw and got").check()
    expect(page.locator(".tse-outcome")).to_contain_text("more than you expected")
    page.get_by_label("latency").press("Home")
    expect(page.locator(".tse-outcome")).to_contain_text("just what you expected")
    check()
    page.get_by_label("Ticks and limits").check()
    page.get_by_label("Price to look up").fill("800")
    expect(page.locator(".tse-lookup")).to_contain_text("650 to 950")
    check()


def test_a_file_too_large_to_send_is_explained(visit):
    page = visit(PATH, expected_errors=["413"])
    page.get_by_text("A book from a spreadsheet").click()
    file = {"name": "book.csv", "mimeType": "text/csv", "buffer": b"1,2,3\n" * 500_000}
    page.get_by_label("Or choose a file").set_input_files(file)
    button(page, "Load this book").click()
    expect(page.locator("#notices")).to_contain_text("may come to 2.5 MB")


def test_a_book_is_uploaded_or_pasted(visit):
    page = visit(PATH)
    page.get_by_text("A book from a spreadsheet").click()
    content = '売,値段,買\n"1,200",成行,\n,５００,1500\n'.encode("cp932")
    file = {"name": "板.csv", "mimeType": "text/csv", "buffer": content}
    page.get_by_label("Or choose a file").set_input_files(file)
    button(page, "Load this book").click()
    expect(page.locator(".tse-ladder .market")).to_contain_text("1,200")
    expect(page.get_by_label("Shares", exact=True)).to_have_value("1000")

    pasted = page.get_by_label("Paste a book")
    pasted.fill("300\t102\nten\t101")
    button(page, "Load this book").click()
    expect(page.locator("#notices")).to_contain_text("Row 2: “ten” is not a number")
    expect(pasted).to_have_value("300\t102\nten\t101")

    pasted.fill("Osto,Hinta,Myynti\n,502,2\n7,500,")
    button(page, "Load this book").click()
    expect(page.locator("#book-review")).to_contain_text("Buy size = 1: Osto")
    page.get_by_label("Multiply sizes by").fill("1000")
    button(page, "Read it again").click()
    expect(page.locator("#book-review table")).to_contain_text("7,000")
    button(page, "Use these orders").click()
    expect(page.locator(".tse-ladder")).to_contain_text("7,000")
    expect(page.locator("#book-review")).to_be_empty()


def test_a_link_longer_than_any_header_opens_and_steps(visit):
    chance = Random(1)
    order = {"do": "order", "side": "buy", "quantity": 100, "price": 500}
    scenario = json.loads((ROOT / "fixtures/scenarios/arrowhead/opening-price.json").read_text())
    scenario["steps"] = [order | {"id": chance.randbytes(12).hex()} for _ in range(1200)]
    link = sandbox_url(read_within_limits(json.dumps(scenario).encode()), 5)
    assert len(link) > 20_000
    page = visit(link)
    page.click("#go-step")
    page.wait_for_url(re.compile("position=6"))
