import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.chromium import system_chromium
from tests.browser.visitor import LAPTOP, Visitor
from tests.server import Server

expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=system_chromium(), args=["--enable-unsafe-swiftshader"]
        )
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("data")) as running:
        yield running
        assert running.errors == ""


@pytest.fixture
def visit(browser, server):
    """Opens a path in a browser context of its own, and fails the test on a console error or a
    request to another host."""
    visitors = []

    def open_page(path, size=LAPTOP, *, at=server, **context_options):
        visitors.append(visitor := Visitor(browser, at.url, size, **context_options))
        visitor.page.goto(path)
        return visitor.page

    yield open_page
    for visitor in visitors:
        visitor.context.close()
    assert [fault for visitor in visitors for fault in visitor.faults] == []
