"""Steps that the browser tests of live rooms share."""

from playwright.sync_api import expect

from tests.browser.visitor import PHONE

USERNAME, PASSWORD = "instructor", "a long enough password"


def sign_in(visit, server, **options):
    """The instructor's page at /teach/, creating the account on the server's first use."""
    page = visit(server.setup_link or "/teach/", at=server, **options)
    page.fill("[name=username]", USERNAME)
    for field in page.locator("[type=password]").all():
        field.fill(PASSWORD)
    page.keyboard.press("Enter")
    page.wait_for_url("**/teach/")
    server.setup_link = None
    return page


def open_room(visit, server, activity, **options):
    """The instructor's console of a new room, and the room's code."""
    console = sign_in(visit, server, **options)
    console.click(f"button[name=activity][value='{activity}']")
    expect(console.locator("#connection")).to_have_text("Live")
    return console, console.inner_text("#room-code")


def join(visit, server, code, nickname, size=PHONE, **options):
    student = visit("/join/", size, at=server, **options)
    student.get_by_label("Room code").fill(code.lower())
    student.get_by_label("Nickname").fill(nickname)
    student.get_by_role("button", name="Join").click()
    expect(student.locator("#connection")).to_have_text("Live")
    return student


def start_round(console):
    console.get_by_role("button", name="Start:").click()
    console.click("#open-trading")
    console.wait_for_selector("[data-trading]")


def end_round(console):
    console.click("#end-round")
    console.click("#end-now")
    console.wait_for_selector("[data-phase=results]")
