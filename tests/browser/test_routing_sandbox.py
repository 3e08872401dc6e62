from playwright.sync_api import expect

from tests.browser.visitor import PHONE, assert_accessible, assert_fits

PATH = "/sandbox/routing/"


def button(page, name):
    return page.get_by_role("button", name=name)


def test_an_order_splits_and_is_sent_again_around_an_outage(visit):
    page = visit(PATH)
    expect(page.locator(".sor-books")).to_be_in_viewport(ratio=1)
    button(page, "Price router").click()
    expect(page.locator(".ribbon")).to_have_count(4)
    expect(page.locator(".improvement dd")).to_have_text("1,200")
    expect(page.locator(".sor-ways .used")).to_contain_text("+1,900")
    assert_accessible(page)

    page.get_by_label("Slow motion").uncheck()
    button(page, "Off J-Market").click()
    expect(button(page, "Off J-Market")).to_have_attribute("aria-pressed", "true")
    button(page, "Price router").click()
    expect(page.locator(".improvement dd")).to_have_text("360")
    expect(page.locator(".ribbon")).to_have_count(3)
    expect(page.locator("#notices")).to_be_empty()


def test_the_keyboard_slows_a_venue_and_sends_orders(visit):
    page = visit(f"{PATH}?example=new-high")
    button(page, "Slow JAX").press("Enter")
    expect(button(page, "2 s Slow JAX")).to_be_focused()
    shares = page.locator("#send-quantity")
    shares.fill("150")
    shares.press("Enter")
    expect(page.locator("#notices")).to_contain_text("100")
    shares.fill("600")
    shares.press("Enter")
    expect(page.locator(".sor-checks .failed")).to_contain_text("4,000.6 > 4,000")
    expect(page.locator(".ribbon")).to_have_count(1)


def test_on_a_phone_a_tap_splits_the_order_in_sight(visit):
    page = visit(f"{PATH}?example=missed-part", PHONE)
    expect(button(page, "Price router").first).to_be_in_viewport(ratio=1)
    button(page, "Price router").first.tap()
    expect(page.locator(".ribbon")).to_have_count(4)
    expect(page.locator(".sor-books tbody.buy")).to_be_in_viewport(ratio=0.99)
    page.goto(f"{PATH}?example=missed-part")
    page.locator("#scrubber").press("End")
    expect(page.locator(".sor-parts")).to_contain_text("400 missed")
    assert_fits(page)
    assert_accessible(page)
