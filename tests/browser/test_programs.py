from playwright.sync_api import expect

from tests.browser.classroom import join, open_room
from tests.browser.visitor import assert_accessible, assert_fits


def test_a_student_gets_a_token_and_the_instructor_revokes_it(visit, server):
    console, code = open_room(visit, server, "the-crowd")
    student = join(visit, server, code, "Coder")
    expect(student.locator("#program")).to_have_count(0)
    console.click("#allow-programs")
    student.click("text=Trade from a program")
    student.click("#issue-token")
    expect(student.locator("#revoke-token")).to_be_visible()
    assert student.input_value("#token").startswith("ml_")
    command = student.input_value("#token-command").split()
    assert command[2:] == [
        "marketlab.client.examples.primex",
        server.url,
        "--token",
        student.input_value("#token"),
    ]
    assert_fits(student)
    assert_accessible(student)

    console.click("[data-has-token]")
    console.get_by_label("Revoke their program's token").check()
    console.get_by_role("button", name="Save").click()
    expect(student.locator("#issue-token")).to_have_text("Get a token")
    expect(student.locator("#token")).to_be_hidden()
