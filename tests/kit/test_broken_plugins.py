"""One site with many broken plug-ins, and a sound one. Each fault is named, and harms no other."""

import html
from types import SimpleNamespace

import pytest

from marketlab.benchmarks.client import first_instructor
from tests.kit.plugins import SHARED_PAGES, Plugin, read, server_with
from tests.server import finish

TASK = """
from marketlab.kit.exercises.predictions import Number
class Task(Number, frozen=True, kw_only=True):
    kind = "{}"
MANIFEST = replace(MANIFEST, lessons=replace(LESSONS, tasks=(Task,)))
"""
CHAPTER = (
    'MANIFEST = replace(MANIFEST, lessons=replace(LESSONS, chapters=(Chapter("{}", "", ""),)))'
)
PRACTICE = """
from marketlab.markets.primex.manifest import MANIFEST as PRIMEX
MANIFEST = replace(MANIFEST, practice=PRIMEX.practice)
"""
TAKEN_TASK = """
from marketlab.markets.routing.manifest import MANIFEST as ROUTING
MANIFEST = replace(MANIFEST, lessons=replace(LESSONS, tasks=ROUTING.lessons.tasks))
"""
TAKEN_NAME = "from marketlab.markets.primex.manifest import MANIFEST"
LAB = """
from engines.arrowhead.lab import BookAdapter
from marketlab.kit.manifest import Lab
class Adapter(BookAdapter):
    engine = PostedPrice
    def setup(self):
        raise RuntimeError("no set-up")
MANIFEST = replace(MANIFEST, lab=Lab(adapter=Adapter, title="Broken"))
"""


def code(text):
    return lambda plugin: plugin.extend_manifest(text)


def edit(pattern, old, new):
    return lambda plugin: plugin.replace(pattern, old, new)


def rename(pattern, name):
    return lambda plugin: (path := plugin.file(pattern)).rename(path.with_name(name))


# By the plug-in's name: how it is broken, and what the message must say.
FAULTS = {
    "imports": (code("import absent"), "No module named 'absent' (manifest.py, line"),
    "syntax": (code("def ("), "SyntaxError: invalid syntax (manifest.py, line"),
    "exits": (code("import sys; sys.exit(3)"), "SystemExit: 3 (manifest.py, line"),
    "other": (code("MANIFEST = {}"), "other.manifest:MANIFEST is not a Manifest"),
    "misnamed": (edit("engine.py", '"misnamed"', '"x"'), 'but its engine is "x"'),
    "primex": (code(TAKEN_NAME), 'the market "primex" already has the'),
    "abstract": (edit("engine.py", "def owner_of", "def owner"), "does not define owner_of"),
    "action": (edit("forms.py", 'name = "buy"', ""), "BuyAction does not set `name`"),
    "nopicture": (rename("**/picture.html", "x.html"), "nopicture/picture.html is missing"),
    "template": (edit("**/controls.html", "translate", "nonsense"), "controls.html: TemplateSyn"),
    "example": (edit("**/three-stalls.json", '"buy"', '"x"'), 'the example "three-stalls": steps'),
    "unlisted": (edit("engine.py", "m.Posted,\n", ""), "`event_types` lacks Posted"),
    "wordless": (edit("words.py", "%(buy)s", "%(x)s"), "KeyError: 'x' (words.py, line"),
    "catalog": (lambda plugin: plugin.file("**/django.mo").write_text("Not it."), "django.mo: "),
    "lesson": (edit("**/*.toml", "minutes = 3", ""), "fixtures/lessons/lesson-lesson.toml: "),
    "query": (edit("**/*.toml", "{extra |", "{unheard |"), "unheard"),
    "slug": (rename("**/*.toml", "the-jump.toml"), "the-jump.toml: its file needs a name of its"),
    "activity": (edit("**/*-game.json", '"undercut"', '"x"'), "-game.json: roles[0].robot"),
    "crowd": (edit("**/*-game.json", "crowd-game", "the-crowd"), "it needs a name of its own"),
    "task": (code(TAKEN_TASK), 'the market "routing" already has the task kind'),
    "commontask": (code(TASK.format("number")), 'MarketLab already has the task kind "number"'),
    "practice": (code(PRACTICE), 'the market "primex" already has the practice kind'),
    "chapter": (code(CHAPTER.format("primex")), 'already has the chapter "primex"'),
    "basics": (code(CHAPTER.format("basics")), 'MarketLab already has the chapter "basics"'),
    "capitals": (code(CHAPTER.format("Mine")), 'the chapter "Mine" needs a name in small letters'),
    "lab": (code(LAB), "its lab adapter: RuntimeError: no set-up (manifest.py, line"),
    "creating": (edit("game.py", "Decimal(COST))", "1 / 0)"), "division by zero (game.py, line"),
    "script": (edit("game.py", "best.id", "best.x"), "no attribute 'x' (game.py, line"),
    "unlabelled": (edit("live.py", '"sales"', '"x"'), '`score_labels` lacks "sales"'),
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugins")
    for name, (damage, _cause) in FAULTS.items():
        damage(Plugin(folder, name))
    Plugin(folder, "sound")

    async def visit(server):
        browser = await first_instructor(server)
        paths = (*SHARED_PAGES, "/sandbox/sound/", "/lessons/sound-lesson/", "/sandbox/primex/")
        pages = {path: await read(browser, path) for path in paths}
        statuses = {name: (await browser.fetch(f"/sandbox/{name}/")).status for name in FAULTS}
        return pages, statuses

    with server_with(folder) as server:
        pages, statuses = finish(visit(server))
    check = server.manage("check")
    lessons = server.manage("lessons", "--check")
    return SimpleNamespace(
        pages=pages, statuses=statuses, check=check, lessons=lessons, log=server.errors
    )


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_is_reported_with_its_plugin_and_its_cause(site, name):
    for report in (site.check.stderr, site.log, html.unescape(site.pages["/teach/"])):
        (line,) = (line for line in report.splitlines() if f" {name}-plugin " in line)
        assert FAULTS[name][1] in line


def test_checking_the_lessons_fails_when_a_faulty_one_has_taken_its_plugin_out(site):
    assert site.lessons.returncode == 1
    assert "unheard" in site.lessons.stderr


def test_the_site_runs_without_the_broken_plugins(site):
    assert site.check.returncode == 0
    assert site.statuses == dict.fromkeys(FAULTS, 404) | {"primex": 200}
    assert site.pages["/lessons/"].count('-lesson/"') == 1
    assert site.pages["/play/"].count('-game"') == 1
    assert "Traceback" not in site.log and "ERROR" not in site.log
    assert "sound-plugin" not in site.log
