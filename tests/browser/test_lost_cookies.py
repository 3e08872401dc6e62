"""A phone loses its cookies: they are cleared, or the site has moved to another address."""

import pytest
from playwright.sync_api import expect

from marketlab.practice.catalog import problem_kinds
from tests.browser import classroom
from tests.browser.visitor import assert_fits
from tests.server import Server


@pytest.fixture
def phone(browser):
    with browser.new_context(viewport={"width": 390, "height": 664}, has_touch=True) as context:
        yield context.new_page()


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    variables = {"MARKETLAB_URL": "http://127.0.0.2:8000"}
    with Server(tmp_path_factory.mktemp("data"), variables=variables) as running:
        yield running
        assert running.errors == ""


def test_an_answer_outlives_cleared_cookies(phone, site):
    phone.goto(f"{site.url}/practice/limits/1/5/")
    phone.fill("[name=answer]", str(problem_kinds()["limits"].problem(1, "5").answer))
    phone.context.clear_cookies()
    phone.click("#check")
    expect(phone.locator("#forgotten")).to_be_in_viewport()
    expect(phone.locator("#offline")).to_be_hidden()
    phone.click("#check")
    expect(phone.locator("#verdict")).to_contain_text("Right.")


def test_a_student_gets_their_place_back_at_another_address(phone, site, visit):
    teacher = classroom.sign_in(visit, site)
    teacher.goto("/teach/courses/")
    teacher.get_by_label("Title").fill("Markets")
    teacher.get_by_role("button", name="Create the course").click()
    expect(teacher.locator("#address-may-change")).to_be_visible()
    path = teacher.input_value("#link").removeprefix("http://127.0.0.2:8000")

    phone.goto(site.url + path)
    phone.get_by_label("Your full name").fill("Student Alpha")
    phone.get_by_role("button", name="Join", exact=True).click()
    expect(phone.locator("#progress-code")).to_be_in_viewport()
    code = phone.inner_text("#progress-code")
    assert_fits(phone)

    phone.goto(f"http://localhost:{site.port}/join/")
    phone.get_by_role("link", name="Get your place back").click()
    phone.get_by_label("Progress code").fill(code.lower())
    phone.get_by_role("button", name="Bring my place here").click()
    expect(phone.locator(".lead")).to_have_text("Student Alpha")
