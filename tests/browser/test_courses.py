from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser import classroom
from tests.browser.visitor import PHONE, assert_accessible, assert_fits
from tests.server import Server

ROSTER = "Class list\n\nName;Student ID\nStudent Alpha;00123\nStudent Beta;00124\n"


@pytest.fixture
def site(tmp_path):
    with Server(tmp_path) as running:
        yield running
        assert running.errors == ""


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def test_a_term_from_the_roster_to_the_grades_and_their_deletion(visit, site):
    teacher = classroom.sign_in(visit, site, timezone_id="Asia/Tokyo")
    follow(teacher, "Courses")
    teacher.get_by_label("Title").fill("Market design")
    expect(teacher.get_by_label("Time zone")).to_have_value("Asia/Tokyo")
    press(teacher, "Create the course")
    link, front = teacher.input_value("#link"), teacher.url

    follow(teacher, "Assign practice")
    teacher.get_by_label("Title").fill("Set 1")
    teacher.check("[name=kinds][value=limits]")
    teacher.get_by_label("Number of problems").fill("1")
    press(teacher, "Assign")
    for button, choice in (("Assign lessons", "lessons"), ("Assign a live activity", "activity")):
        follow(teacher, button)
        teacher.locator(f"[name={choice}]").first.check()
        press(teacher, "Assign")

    follow(teacher, "Students")
    file = {"name": "class.csv", "mimeType": "text/csv", "buffer": ROSTER.encode("utf-16")}
    teacher.set_input_files("#file", file)
    press(teacher, "Preview")
    press(teacher, "Import these students")
    follow(teacher, "Student Alpha")
    code, record = teacher.inner_text("#claim-code"), teacher.url

    student = visit(link, PHONE, at=site)
    student.get_by_label("Claim code").fill(code.lower())
    press(student, "Join")
    student.get_by_role("link", name="Set 1").click()
    follow(student, "Go to problem 1")
    student.fill("[name=answer]", "1")
    with student.expect_response(lambda response: response.request.method == "POST"):
        student.keyboard.press("Enter")

    teacher.goto(front)
    press(teacher, "Open a room")
    student.goto(link)
    student.get_by_role("link", name="Join the room").click()
    student.get_by_text("Use another nickname").click()
    student.get_by_label("Nickname").fill("Alphanick")
    press(student, "Join")
    expect(student.locator("#connection")).to_have_text("Live")
    assert site.rows("SELECT count(*) FROM courses_attendance") == [(1,)]
    student.goto(link)
    assert_fits(student)
    assert_accessible(student)

    teacher.goto(front)
    follow(teacher, "Mistakes")
    expect(teacher.get_by_text("1 of 1 missed it at first")).to_be_visible()
    follow(teacher, "Gradebook")
    assert_accessible(teacher)
    with teacher.expect_download() as download:
        follow(teacher, "CSV")
    assert "Student Alpha,00123" in Path(download.value.path()).read_text("utf-8-sig")

    teacher.goto(record)
    teacher.get_by_text("Delete this student's data").click()
    press(teacher, "Delete it for good")
    expect(teacher.get_by_role("link", name="Student Beta")).to_be_visible()
    stored = b"".join(path.read_bytes() for path in site.data_folder.glob("*.sqlite3*"))
    found = [name in stored for name in (b"Student Beta", b"Student Alpha", b"Alphanick")]
    assert found == [True, False, False]
    student.reload()
    expect(student.get_by_label("Claim code")).to_be_visible()
