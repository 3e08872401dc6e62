"""One person's browser, and checks that apply to every page."""

from axe_playwright_python.sync_playwright import Axe

PHONE = {"width": 390, "height": 844}
LAPTOP = {"width": 1366, "height": 768}
PROJECTOR = {"width": 1920, "height": 1080}

WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]


class Visitor:
    def __init__(self, browser, url, size, expected_errors=(), **options):
        self.url = url
        self.expected_errors = expected_errors
        self.faults = []
        self.context = browser.new_context(
            base_url=url, viewport=size, has_touch=size is PHONE, **options
        )
        self.context.on("console", self._on_console)
        self.context.on("weberror", lambda error: self.faults.append(str(error.error)))
        self.context.on("request", self._on_request)
        self.page = self.context.new_page()

    def _on_console(self, message):
        if message.type == "error" and not any(e in message.text for e in self.expected_errors):
            self.faults.append(message.text)

    def _on_request(self, request):
        if not request.url.startswith((f"{self.url}/", "data:", "blob:")):
            self.faults.append(f"request to another host: {request.url}")


def assert_accessible(page):
    """No WCAG 2.2 AA violation that axe can find, in either theme."""
    for scheme in ("dark", "light"):
        page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
        page.wait_for_selector(f"html[data-theme={scheme}]")
        results = Axe().run(page, options={"runOnly": WCAG_22_AA, "resultTypes": ["violations"]})
        assert results.violations_count == 0, f"{scheme}: {results.generate_report()}"


def assert_fits(page):
    """The page does not scroll sideways."""
    overflow = page.evaluate("document.documentElement.scrollWidth - innerWidth")
    assert overflow <= 0
