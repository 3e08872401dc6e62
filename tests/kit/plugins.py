"""Makes plug-ins for tests: renamed copies of the example, found as if pip had installed them."""

import json
import os
import shutil

from marketlab.benchmarks.client import Browser
from tests.server import ROOT, Server

EXAMPLE = ROOT / "examples/posted_price/posted_price"
# The example's names that no two plug-ins may share.
_NAMES = {"posted_price": "{}", "take-it-or-leave-it": "{}-lesson", "price-war": "{}-game"}


class Plugin:
    def __init__(self, site, name, entry_name=None):
        """`site` is a folder for PYTHONPATH. `name` has small letters alone."""
        self.name, self.folder = name, site / name
        for source in EXAMPLE.rglob("*.*"):
            if source.suffix == ".pyc":
                continue
            path = self.folder / self._renamed(source.relative_to(EXAMPLE).as_posix())
            path.parent.mkdir(parents=True, exist_ok=True)
            if source.suffix == ".mo":
                shutil.copy(source, path)
            else:
                path.write_text(self._renamed(source.read_text("utf-8")), "utf-8")
        (info := site / f"{name}_plugin-1.dist-info").mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}-plugin\nVersion: 1\n")
        (info / "entry_points.txt").write_text(
            f"[marketlab.markets]\n{entry_name or name} = {name}.manifest:MANIFEST\n"
        )

    def file(self, pattern):
        (path,) = self.folder.glob(pattern)
        return path

    def replace(self, pattern, old, new):
        text = self.file(pattern).read_text("utf-8")
        assert old in text
        self.file(pattern).write_text(text.replace(old, new), "utf-8")

    def extend_manifest(self, code):
        with self.file("manifest.py").open("a") as manifest:
            manifest.write(f"from dataclasses import replace\n{code}\n")

    def _renamed(self, text):
        for old, new in _NAMES.items():
            text = text.replace(old, new.format(self.name))
        return text


def server_with(site):
    return Server(site / "data", variables={"PYTHONPATH": os.fspath(site)})


SHARED_PAGES = (
    *("/", "/lessons/", "/glossary/", "/timeline/", "/practice/", "/compare/", "/sandbox/"),
    *("/play/", "/teach/", "/teach/lessons/", "/teach/courses/"),
)


async def read(browser: Browser, path):
    """The text of a page that must open."""
    page = await browser.fetch(path)
    while page.status == 302:
        page = await browser.fetch(page.headers["Location"])
    assert page.status == 200, f"{path} gave {page.status}"
    return page.text


async def comparison(browser, query="runs=1&seed=1&size=2000"):
    """The lab's report, asked for piece by piece as its page does."""
    outcomes, number, pieces = [], 0, 1
    while number < pieces:
        answer = json.loads(await read(browser, f"/compare/piece/?{query}&piece={number}"))
        outcomes, number, pieces = outcomes + answer["outcomes"], number + 1, answer["pieces"]
    headers = {"Content-Type": "application/json", "X-CSRFToken": browser.cookies["csrftoken"]}
    report = await browser.fetch(
        f"/compare/report/?{query}", json.dumps(outcomes).encode(), headers
    )
    assert report.status == 200
    return report.text
