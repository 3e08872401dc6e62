"""A market needs only an engine and a sandbox, and gets a place for each part that it adds."""

import shutil

from marketlab.benchmarks.client import first_instructor
from tests.kit.plugins import SHARED_PAGES, Plugin, comparison, read, server_with
from tests.server import awaited

# Tokyo's engine under another name, because the lab needs a market with two sides.
TWIN = """
from engines.arrowhead import Arrowhead
from engines.arrowhead.lab import BookAdapter
from marketlab.kit.manifest import Lab
from marketlab.markets.arrowhead.manifest import MANIFEST as TOKYO
class Twin(Arrowhead):
    name = "twin"
class Adapter(BookAdapter):
    engine = Twin
MANIFEST = replace(
    MANIFEST,
    engine=Twin,
    words=TOKYO.words,
    sandbox=replace(SANDBOX, picture=lambda moment: {}, actions=()),
    lab=Lab(adapter=Adapter, title="The twin book"),
)
"""
TWIN_SCENARIO = (
    '{"format": 1, "market": "twin", "setup": {"rules": "2010", "base_price": 100}, "steps": []}'
)


def bare_plugin(site, name):
    plugin = Plugin(site, name)
    plugin.extend_manifest("MANIFEST = replace(MANIFEST, lessons=None, live=None)")
    plugin.file("**/emblem.svg").unlink()
    for folder in ("locale", "fixtures/lessons", "fixtures/activities", "templates/**/live"):
        shutil.rmtree(plugin.file(folder))
    return plugin


@awaited
async def test_every_page_works_with_a_bare_market_and_one_that_joins_the_lab(tmp_path):
    bare_plugin(tmp_path, "bare")
    twin = bare_plugin(tmp_path, "twin")
    twin.extend_manifest(TWIN)
    twin.file("**/three-stalls.json").write_text(TWIN_SCENARIO)
    with server_with(tmp_path) as server:
        browser = await first_instructor(server)
        pages = {path: await read(browser, path) for path in SHARED_PAGES}
        assert "/sandbox/bare/" in pages["/"] and "/sandbox/twin/" in pages["/"]
        assert "Post the price" in await read(browser, "/sandbox/bare/")
        await browser.load("/sandbox/bare/")

        assert "The twin book" in pages["/compare/"]
        report = await comparison(browser)
        assert "The twin book" in report and "Posted prices" not in report
        assert server.errors == ""
