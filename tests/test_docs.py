"""The Markdown files name only pages, files and Python names that exist."""

import ast
import importlib
import pkgutil
import re
from functools import cache
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

from tests.server import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("examples/*/*.md")])
COMPATIBILITY = ROOT / "docs/developing/compatibility.md"

SOURCE_FOLDERS = "docs|engines|examples|fixtures|marketlab|static|templates|tests|\\.ci"
PATH = re.compile(rf"(?:{SOURCE_FOLDERS})/\S*")
# An id such as marketlab.W001 names one of Django's system checks, which is not a Python name.
DOTTED_NAME = re.compile(r"(?<![\w./-])(?:engines|marketlab|tests)(?:\.(?![WE]\d)[A-Za-z_]\w*)+")

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


@cache
def blocks(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def inlines(page, *kinds):
    return [each for block in blocks(page) for each in block.children or () if each.type in kinds]


def anchors(page):
    """Those that GitHub gives the page's headings."""
    tokens = blocks(page)
    titles = (
        tokens[at + 1].content for at, each in enumerate(tokens) if each.type == "heading_open"
    )
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def leads_somewhere(page, link):
    address = urlsplit(link)
    if address.scheme:
        return True
    target = page.parent / unquote(address.path) if address.path else page
    return target.exists() and (not address.fragment or address.fragment in anchors(target))


def path_exists(path):
    """`<market>` and the like stand for any name. A plug-in's paths start from its own folder."""
    pattern = re.sub(r"<\w+>", "*", path)
    plugins = [*ROOT.glob("examples/*/"), *ROOT.glob("examples/*/*/")]
    return any(any(folder.glob(pattern)) for folder in (ROOT, *plugins))


def name_exists(name):
    try:
        pkgutil.resolve_name(name)
    except (ImportError, AttributeError):
        return False
    return True


def public_rows():
    """(module, what its cell says) for each row of the tables of public names."""
    section = COMPATIBILITY.read_text(encoding="utf-8").split("\n## Public names")[1]
    return re.findall(r"^\| `([\w.]+)` \| (.+) \|$", section.split("\n## ")[0], re.MULTILINE)


def names_in_row(module_name, cell):
    module = importlib.import_module(module_name)
    if cell.startswith("In each of its modules"):
        return [each.name for each in pkgutil.walk_packages(module.__path__, f"{module_name}.")]
    names = module.__all__ if cell == "Its `__all__`" else re.findall(r"`(\w+)`", cell)
    return [f"{module_name}.{name}" for name in names]


@every_page
def test_links_lead_somewhere(page):
    tokens = inlines(page, "link_open", "image")
    links = [each.attrs.get("href") or each.attrs["src"] for each in tokens]
    assert [link for link in links if not leads_somewhere(page, link)] == []


@every_page
def test_paths_exist(page):
    paths = [code.content for code in inlines(page, "code_inline") if PATH.fullmatch(code.content)]
    assert [path for path in paths if not path_exists(path)] == []


@every_page
def test_python_names_exist(page):
    codes = inlines(page, "code_inline")
    names = [name for code in codes for name in DOTTED_NAME.findall(code.content)]
    assert [name for name in names if not name_exists(name)] == []


def test_the_index_lists_every_page():
    index = ROOT / "docs/README.md"
    listed = {(index.parent / link.attrs["href"]).resolve() for link in inlines(index, "link_open")}
    assert set(ROOT.glob("docs/**/*.md")) - listed == {index}


@pytest.mark.parametrize(("module_name", "cell"), public_rows())
def test_public_names_can_be_imported(module_name, cell):
    names = names_in_row(module_name, cell)
    assert names
    assert [name for name in names if not name_exists(name)] == []


def test_the_example_plug_in_imports_only_public_names():
    public = {name for row in public_rows() for name in names_in_row(*row)}
    imported = {
        f"{node.module}.{alias.name}"
        for file in ROOT.glob("examples/posted_price/**/*.py")
        for node in ast.walk(ast.parse(file.read_bytes()))
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    }
    ours = {name for name in imported if name.startswith(("engines.", "marketlab."))}
    assert ours
    assert {name for name in ours if not name.startswith("marketlab.kit.")} - public == set()
