from importlib.metadata import EntryPoint

import pytest

from marketlab.benchmarks.client import first_instructor
from marketlab.kit import discovery
from marketlab.kit.registry import Registry
from tests.kit.plugins import SHARED_PAGES, comparison, read
from tests.server import Server, awaited

OURS = ["arrowhead", "optimark", "primex", "routing"]


def test_a_clone_that_is_not_installed_finds_our_markets(monkeypatch):
    monkeypatch.setattr(discovery, "entry_points", lambda group: [])
    found = Registry(discovery.installed_plugins())
    assert (sorted(found.markets), found.failures) == (OURS, [])


def test_ours_load_first(monkeypatch):
    early = EntryPoint("aaa", "aaa:MANIFEST", discovery.GROUP)
    monkeypatch.setattr(discovery, "entry_points", lambda group: [early])
    assert [each.entry_point.name for each in discovery.installed_plugins()] == [*OURS, "aaa"]


@pytest.mark.parametrize(("broken", "sound"), [("arrowhead", "primex"), ("optimark", "routing")])
@awaited
async def test_one_of_our_markets_failing_leaves_the_rest_working(tmp_path, broken, sound):
    # Every process of the site runs this first, and None in `sys.modules` fails an import.
    (tmp_path / "sitecustomize.py").write_text(
        f"import sys; sys.modules['marketlab.markets.{broken}.manifest'] = None"
    )
    with Server(tmp_path / "data", variables={"PYTHONPATH": str(tmp_path)}) as server:
        browser = await first_instructor(server)
        pages = {path: await read(browser, path) for path in (*SHARED_PAGES, f"/sandbox/{sound}/")}
        assert f"The market “{broken}” from the plug-in marketlab did not load" in pages["/teach/"]
        assert await comparison(browser)
        assert f'The market "{broken}" from marketlab is left out' in server.errors
        assert "Traceback" not in server.errors
