"""Every shipped lesson, taken as a learner takes it. A new lesson needs no new test."""

import json

import pytest
from playwright.sync_api import expect

from marketlab.lessons.catalog import shipped
from marketlab.lessons.script import Script
from tests.browser.classroom import sign_in
from tests.browser.visitor import LAPTOP, PHONE, assert_accessible, assert_fits
from tests.lessons.samples import LESSONS

SLUGS = sorted(path.stem for path in LESSONS.glob("*.toml"))


def enter(page, answer):
    """Gives an answer through whichever controls the task has."""
    for name, value in answer.items():
        field = page.locator(f".task [name={json.dumps(name)}]")
        if page.locator("profile-editor").count():
            page.locator("profile-editor").evaluate("(e, r) => e.load(r)", json.loads(value))
        elif page.locator(".arrange").count():
            for place, trader in enumerate(value.split("\n")):
                order = field.evaluate_all("fields => fields.map(field => field.value)")
                for _ in range(order.index(trader) - place):
                    page.get_by_label(f"Enter {trader} earlier").click()
        elif field.first.get_attribute("type") == "radio":
            field.and_(page.locator(f"[value={json.dumps(value)}]")).check()
        else:
            field.fill(value)
    page.click("#check")


def as_instructor(visit, server, path):
    page = sign_in(visit, server)
    expect(page.locator("[type=password]")).to_have_count(0)
    page.goto(path)
    return page


def expect_stage(page, stage):
    page.wait_for_selector(f"#step[data-stage={stage}]:not(.htmx-added)")


def take(page, slug, look=lambda _name: None):
    """Does a whole lesson, with a wrong answer at its first task."""
    script = Script(shipped()[slug])
    for step in script.lesson.steps:
        page.wait_for_selector(f"#step[data-step='{step.id}']")
        page.wait_for_load_state()
        look(step.id)
        if task := step.task:
            scope = script.scope(step.run, step.at)
            if step.id == script.lesson.task_ids[0]:
                enter(page, next(task.wrong_answers(scope))[0])
                expect_stage(page, "wrong")
                expect(page.locator("#verdict")).to_contain_text("Not yet")
                look(f"{step.id}-wrong")
                for field in page.locator(".task .blank input").all():
                    field.clear()
            enter(page, task.right_answer(scope))
            expect_stage(page, "right")
            look(f"{step.id}-right")
        page.click("#continue")
    expect(page.locator("#finish")).to_contain_text("Lesson complete")
    look("finish")


@pytest.mark.parametrize("slug", SLUGS)
def test_a_lesson_can_be_completed_on_a_phone(visit, slug):
    page = visit(f"/lessons/{slug}/", PHONE, reduced_motion="reduce")
    take(page, slug, lambda _name: assert_fits(page))
    tasks = len(shipped()[slug].lesson.task_ids)
    expect(page.locator("#finish dd")).to_have_text(
        [f"{tasks} / {tasks}", f"{tasks - 1} / {tasks}"]
    )


def test_clicking_the_picture_then_a_hint_then_the_solution_then_the_reveal(visit):
    page = visit("/lessons/the-jump/", reduced_motion="reduce")
    page.get_by_role("link", name="order book").click()
    expect(page.locator("#term-card")).to_contain_text("板")
    page.keyboard.press("Escape")
    page.locator(".pickable", has_text="101").click()
    expect(page.get_by_label("101 yen")).to_be_checked()
    page.click("#check")
    page.click("#continue")

    page.wait_for_selector("[data-step=sweep] .pickable")
    enter(page, {"answer": "102"})
    expect(page.locator("#verdict")).to_contain_text("only 7 shares")
    page.get_by_role("button", name="Give me a hint").click()
    expect(page.locator("#hint")).to_be_focused()
    assert_accessible(page)
    page.get_by_role("button", name="Show the solution").click()
    last_price = page.locator(".tse-last strong")
    expect(last_price).to_have_text("104")
    page.get_by_label("One moment back").click()
    expect(last_price).to_have_text("103")
    page.get_by_role("button", name="Play").click()
    expect(last_price).to_have_text("104")
    assert_accessible(page)


def test_a_painted_profile_is_marked_and_then_played(visit, server):
    page = as_instructor(visit, server, "/lessons/one-seller-many-buyers/your-turn/")
    row = page.locator("profile-editor [role=row]", has_text="50\xa01/2").get_by_role("gridcell")
    row.nth(0).click()
    page.click("#check")
    expect(page.locator("#verdict")).to_contain_text("still fall short")
    expect(page.get_by_role("button", name="Pause")).to_be_visible()
    row.nth(1).drag_to(row.nth(2))
    page.click("#check")
    expect(page.locator("#solution")).to_contain_text("With your 30,000")


def test_a_cent_of_the_ruler_can_be_clicked(visit):
    page = visit("/lessons/hidden-offers/", reduced_motion="reduce")
    page.locator(".px-cent.pickable").nth(4).click()
    expect(page.get_by_role("radio", name="$20.04")).to_be_checked()


def test_a_split_is_drawn_as_one_order(visit, server):
    page = as_instructor(visit, server, "/lessons/be-the-router/allot/")
    enter(page, {"Cboe Alpha": "300", "TSE": "200", "J-Market": "200"})
    expect(page.locator("#verdict")).to_contain_text("Cboe Alpha 300 · TSE 200 · J-Market 200")
    page.locator("[data-part=scrubber]").press("End")
    expect(page.locator(".sor-parts .part")).to_have_text(["300", "200", "200"])
    expect(page.locator(".sor-receipt .net dd")).to_have_text("700,340")


def test_progress_moves_to_another_device(visit):
    laptop = visit("/lessons/one-seller-many-buyers/read-a-profile/", LAPTOP)
    laptop.click(".pickable[data-party=B]")
    laptop.click("#check")
    expect_stage(laptop, "right")
    laptop.goto("/progress/")

    phone = visit("/progress/", PHONE)
    phone.fill("#code", laptop.inner_text("#progress-code").lower())
    phone.keyboard.press("Enter")
    phone.wait_for_url("**/lessons/")
    assert_accessible(phone)
    phone.click(".up-next a")
    expect(phone.locator("h1")).to_have_text("Who goes first?")


def test_an_instructor_uploads_a_lesson_and_a_student_opens_it(visit, server):
    page = as_instructor(visit, server, "/teach/lessons/")
    page.set_input_files("#file", LESSONS / "the-jump.toml")
    page.get_by_role("button", name="Check and add").click()
    link = page.get_by_label("The link for students").input_value()
    assert_accessible(page)
    student = visit(link, PHONE)
    expect(student.locator("h1")).to_have_text("Reading the book")
