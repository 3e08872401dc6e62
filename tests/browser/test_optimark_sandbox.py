import json
from decimal import Decimal
from random import Random

import msgspec
from django.template.loader import render_to_string
from playwright.sync_api import expect

from engines.messages import Side
from engines.optimark import Region, Setup, grid_from_regions, regions_from_grid
from marketlab.markets.optimark.editor import Editor
from marketlab.markets.optimark.words import Words
from tests.browser.visitor import PHONE, assert_accessible, assert_fits

PATH = "/sandbox/optimark/"
PRICES = [Decimal(51) - Decimal("0.125") * line for line in range(8)]


def square(page, price, column):
    return page.locator("[role=gridcell]").nth(PRICES.index(Decimal(price)) * 10 + column)


def middle(locator):
    box = locator.bounding_box()
    return {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}


def drag(page, start, end):
    page.mouse.move(**middle(start))
    page.mouse.down()
    page.mouse.move(**middle(end), steps=2)
    page.mouse.up()


def swipe(page, start, end):
    screen = page.context.new_cdp_session(page)
    first, last = middle(start), middle(end)
    halfway = {axis: (first[axis] + last[axis]) / 2 for axis in "xy"}
    for kind, points in (("Start", [first]), ("Move", [halfway]), ("Move", [last]), ("End", [])):
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def painted(page):
    return msgspec.convert(json.loads(page.input_value("[name=painted]")), tuple[Region, ...])


def expect_reading(page, sentence):
    expect(page.locator(".pe-reading")).to_have_text(sentence)


def expect_order(page, *names):
    expect(page.locator(".om-name b")).to_have_text(list(names))


def test_paint_with_a_mouse_add_and_see_who_traded(visit):
    page = visit(PATH)
    for name in ("Run a cycle", "Add this profile"):
        expect(button(page, name)).to_be_in_viewport(ratio=1)
    button(page, "Add this profile").click()
    expect(page.locator("#notices")).to_contain_text("all black")

    drag(page, square(page, "50.5", 0), square(page, "50.5", 1))
    expect_reading(page, "Buy up to 20,000 at 50 1/2.")
    expect(square(page, "50.125", 1)).to_have_text("1")
    button(page, "Add this profile").click()
    expect_order(page, "S", "C", "A", "B", "Mine")
    assert_accessible(page)

    button(page, "Run a cycle").click()
    expect(page.locator(".om-queue").first).to_contain_text("Mine")
    button(page, "Skip to the result").click()
    expect(page.locator(".om-outcome tr", has_text="Mine")).to_contain_text("20,000")
    expect(page.locator(".om-notes")).to_contain_text("only 90,000 shares")
    assert_accessible(page)


def test_the_editor_writes_what_the_engine_would(visit):
    page = visit(PATH)
    chance = Random(1)
    button(page, "All 11 levels").click()
    page.get_by_role("radio", name="Sell").first.check()
    for tool in ("Gradient", "Rectangle", "Brush", "Gradient", "Eraser", "Brush"):
        page.click(f".pe-eleven [data-level='{chance.randint(2, 10)}']")
        button(page, tool).click()
        drag(page, *(square(page, chance.choice(PRICES), chance.randrange(10)) for _ in "ab"))
    regions = painted(page)
    grid = grid_from_regions(Side.SELL, regions, PRICES, 100)
    assert len(regions) > 3
    assert regions == regions_from_grid(Side.SELL, PRICES, grid)
    on_screen = page.locator("[role=gridcell]").all_text_contents()
    assert [Decimal(text or 0) * 10 for text in on_screen] == [t for r in grid for t in r[::10]]

    page.get_by_text("Start from a template").click()
    drawings = set()
    for template in page.locator("[data-template]").all():
        template.click()
        drawings.add(painted(page))
    assert len(drawings - {()}) == 9
    button(page, "All or none").click()
    page.get_by_label("For this many shares").select_option("75")
    expect_reading(page, "Sell exactly 75,000 at 50 1/2.")
    assert_accessible(page)


def test_paint_and_reorder_by_keyboard(visit):
    page = visit(f"{PATH}?example=example-2-bb")
    button(page, "All 11 levels").focus()
    press(page, "Tab", "ArrowUp", "ArrowUp", "Space")
    expect_reading(page, "Buy up to 10,000 at 50 3/8.")
    press(page, "ArrowUp", "5", "Shift+ArrowRight")
    both = "Buy up to 10,000 at 50 3/8; up to 20,000 at 50 1/2 (priority 0.5)."
    expect_reading(page, both)
    press(page, "Control+z")
    expect_reading(page, "Buy up to 10,000 at 50 3/8.")
    press(page, "Control+y")
    expect_reading(page, both)
    button(page, "Rectangle").press("Enter")
    square(page, "50.5", 1).focus()
    press(page, "y", "Space", "End", "Escape")
    expect_reading(page, both)
    press(page, "Space", "Home", "Space")
    expect_reading(page, "Buy up to 100,000 at 50 1/2.")

    button(page, "Enter S earlier").press("Enter")
    expect_order(page, "C", "S", "A", "B")
    expect(page.locator(".om-outcome")).to_contain_text("100,000 shares traded")
    press(page, "Enter")
    expect_order(page, "S", "C", "A", "B")


def test_drag_a_trader_and_copy_a_profile(visit):
    page = visit(f"{PATH}?example=example-2-bb")
    drag(page, *(page.locator(f".om-trader[data-party={name}] .om-grip") for name in "SC"))
    expect_order(page, "S", "C", "A", "B")
    expect(page.locator(".om-outcome")).to_contain_text("100,000 shares traded")
    button(page, "Look closely at S").click()
    button(page, "Copy to my grid").click()
    expect_reading(page, "Sell 75,000 to 100,000 at 50 3/8.")
    button(page, "Look closely at B").click()
    expect(page.locator(".om-reading")).to_contain_text("What B would accept")
    button(page, "Cancel this profile").click()
    expect(page.locator("#caption")).to_contain_text("B is cancelled")


def test_a_copy_keeps_the_cap_and_says_what_the_grid_cannot_hold(visit):
    page = visit(PATH)
    page.get_by_text("Type an order instead").click()
    form, notice = page.locator("[data-action=typed]"), page.locator("#notices")
    typed = {"id": "Big", "price": "60", "min": "2500", "max": "150000", "cap": "120000"}
    form.locator("details").evaluate_all("folds => folds.forEach((fold) => (fold.open = true))")
    for name, value in typed.items():
        form.locator(f"[name={name}]").fill(value)
    button(page, "Add this order").click()
    expect(page.locator(".om-reading")).to_contain_text("What Big would accept")
    button(page, "Copy to my grid").click()
    expect(notice.locator("li")).to_have_text(
        [
            "Prices outside 50 1/8 to 51 are left out.",
            "Sizes above 100,000 shares are left out.",
            "Sizes are fitted to columns of 1,000 shares.",
        ]
    )
    expect_reading(page, "Buy 3,000 to 100,000 at 51. No more than 120000 in all.")
    button(page, "Look closely at S").click()
    expect(page.locator(".om-reading")).to_contain_text("What S would accept")
    button(page, "Copy to my grid").click()
    expect(notice).to_be_empty()


def test_a_finger_paints_zooms_and_reorders_on_a_phone(visit):
    page = visit(PATH, PHONE)
    button(page, "Paint a profile").tap()
    assert min(square(page, "51", 0).bounding_box()[side] for side in ("width", "height")) >= 28
    swipe(page, square(page, "50.5", 0), square(page, "50.5", 3))
    expect_reading(page, "Buy up to 40,000 at 50 1/2.")
    page.get_by_label("Shares a square").select_option("1")
    page.get_by_label("Slide along the sizes").fill("35")
    square(page, "50.5", 5).tap()
    expect_reading(page, "Buy up to 41,000 at 50 1/2.")
    button(page, "Add this profile").tap()
    expect(page.locator(".om-trader[data-party=Mine]")).to_be_in_viewport(ratio=0.9)
    assert_accessible(page)

    cards = page.locator(".om-traders")
    assert cards.evaluate("(strip) => strip.scrollWidth <= strip.clientWidth")
    cards.scroll_into_view_if_needed()
    swipe(
        page, *(page.locator(f".om-trader[data-party={name}] .om-name") for name in ("Mine", "C"))
    )
    expect_order(page, "S", "Mine", "C", "A", "B")
    button(page, "Run a cycle").tap()
    expect(page.locator(".om-try").first).to_be_visible()
    assert_fits(page)
    assert_accessible(page)


def test_negotiation_shows_the_product_and_its_surface(visit):
    page = visit(f"{PATH}?example=meeting-halfway")
    page.locator("#scrubber").fill("8")
    expect(page.locator(".om-mutual .om-wins")).to_contain_text("0.56")
    assert_accessible(page)
    assert page.evaluate("typeof Plotly") == "undefined"
    page.get_by_label("Show in 3-D").check()
    page.locator("plotly-chart").scroll_into_view_if_needed()
    expect(page.locator("plotly-chart .gl-container canvas")).to_be_visible()
    expect(page.locator("plotly-chart .no-webgl")).to_have_count(0)


def test_the_editor_works_alone_in_any_form(visit):
    editor = Editor.around(
        Decimal(20),
        Words(Setup(Decimal("0.01"))),
        columns=12,
        side=Side.SELL,
        regions=[Region(Decimal("20.01"), 5_000)],
        name="painted",
    )
    page = visit("/sandbox/", PHONE)
    page.locator("main").evaluate(
        "(main, html) => { main.innerHTML = `<form>${html}</form>`; }",
        render_to_string("markets/optimark/editor.html", {"editor": editor}),
    )
    page.add_style_tag(url="/static/css/markets/optimark-editor.css")
    page.add_script_tag(url="/static/js/markets/optimark/editor/element.js", type="module")
    expect_reading(page, "Sell up to 5,000 at 20.01.")
    page.get_by_role("gridcell", name="11,000 to 12,000 at 20.04").tap()
    assert painted(page)[-1] == Region(Decimal("20.04"), 12_000, 11_000)
    assert_fits(page)
