from playwright.sync_api import expect

from tests.browser.visitor import PHONE, PROJECTOR, assert_accessible, assert_fits

SANDBOX = "/sandbox/primex/"


def test_a_response_by_pointer_lands_on_the_ruler(visit):
    page = visit(SANDBOX)
    expect(page.locator(".px-verdict")).to_be_in_viewport(ratio=1)
    height = page.locator(".px").bounding_box()["height"]
    page.get_by_role("button", name="Respond", exact=True).click()
    expect(page.locator(".px-offers li").last).to_contain_text("500 × 3¢ = $15")
    expect(page.locator(".px-total")).to_have_text("The seller gets $55 more")
    assert page.locator(".px").bounding_box()["height"] == height

    page.get_by_text("Accounts, fees and the 80% test").click()
    expect(page.locator("#px-accounts")).to_contain_text("Sam")
    page.get_by_text("What it costs a firm to connect").click()
    page.get_by_label("Network boxes").fill("2")
    page.keyboard.press("Tab")
    expect(page.locator("#px-costs")).to_contain_text("$5,828")
    page.evaluate("document.querySelectorAll('details').forEach((fold) => fold.open = true)")
    assert_accessible(page)


def test_a_partys_view_hides_the_others_and_survives_a_reload(visit):
    page = visit(SANDBOX)
    player = page.locator(".player")
    expect(player).to_contain_text("Eli")
    page.get_by_label("Customer", exact=True).check()
    page.get_by_label("What Ana sees").check()
    expect(player).not_to_contain_text("Eli")
    expect(page.locator("#log")).not_to_contain_text("Ben")
    page.wait_for_url("**show-viewer=trader%3AAna**")
    page.reload()
    expect(page.get_by_label("What Ana sees")).to_be_checked()
    expect(player).not_to_contain_text("Eli")
    expect(player).to_contain_text("Ana sells 2,000")
    page.get_by_label("Crowd", exact=True).check()
    expect(player).not_to_contain_text("Ana")


def test_the_keyboard_picks_an_auction_and_plays_each_role(visit):
    page = visit(f"{SANDBOX}?example=meet-in-the-middle")
    page.get_by_role("button", name="Ana sells 400").press("Enter")
    expect(page.locator("#px-target")).to_contain_text("Auction #1")
    expect(page.get_by_role("button", name="Ana sells 400")).to_be_focused()
    page.locator("#respond-offset").press("Enter")
    expect(page.locator("#caption")).to_contain_text("Ana sells 400 shares to Sam at $20.03")

    page.get_by_label("Crowd", exact=True).press("ArrowRight")
    expect(page.get_by_role("button", name="Respond", exact=True)).to_be_hidden()
    page.get_by_role("button", name="Bring the order").press("Enter")
    expect(page.locator(".px-focus")).to_contain_text("Client sells 1,000")
    page.get_by_label("Market maker", exact=True).press("ArrowRight")
    page.locator("#order-quantity").fill("5")
    page.keyboard.press("Enter")
    expect(page.locator("#notices")).to_contain_text("from 100 to 1,000,000 shares")


def test_a_phone_responds_from_the_ruler(visit):
    page = visit(SANDBOX, PHONE)
    expect(page.get_by_role("button", name="Offer 3¢ better")).to_be_in_viewport()
    ruler = page.locator(".px-ruler .px-track")
    ruler.tap(position={"x": ruler.bounding_box()["width"] * 0.7, "y": 20})
    assert_accessible(page)
    page.get_by_role("button", name="Offer 7¢ better").tap()
    landed = page.locator(".px-offers li").last
    expect(landed).to_contain_text("$20.07")
    expect(landed).to_be_in_viewport()
    page.evaluate("document.querySelectorAll('details').forEach((fold) => fold.open = true)")
    assert_fits(page)


def test_the_whole_picture_fits_a_projector(visit):
    page = visit(SANDBOX, PROJECTOR)
    page.get_by_role("button", name="Present").click()
    expect(page.locator(".px")).to_be_in_viewport(ratio=1)
    assert_fits(page)
