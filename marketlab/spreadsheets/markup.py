"""Reads the tables of a web page, and Excel's XML. Systems save both under the name .xls."""

import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from engines.errors import InputError
from engines.errors import gettext_noop as _
from marketlab.spreadsheets.sheets import MAX_COLUMNS, MAX_ROWS, Collector, Sheet, not_a_table

MAX_TAGS = 100_000

_MARKUP = re.compile(r"\s*<(!|\?xml|(html|head|meta|body|table|div|style|form|h\d|p)\b)", re.I)
_EXCEL = "{urn:schemas-microsoft-com:office:spreadsheet}"


@dataclass
class _Cell:
    columns: int
    rows: int
    texts: list[str] = field(default_factory=list)


def is_markup(text: str) -> bool:
    lowered = text.lower()
    return bool(_MARKUP.match(text)) or all(tag in lowered for tag in ("<table", "<tr", "<td"))


def read_markup(text: str) -> list[Sheet]:
    if text.count("<") > MAX_TAGS:
        raise InputError(
            _("A web page may have up to %(limit)s tags. Save the table as CSV."),
            limit=f"{MAX_TAGS:,}",
        )
    found = Collector()
    try:
        (_read_excel_xml if re.search(r"<(ss:)?Workbook\b", text) else _read_html)(text, found)
    except InputError:
        raise
    except Exception as error:  # the parsers raise many kinds
        raise not_a_table() from error
    if not found.sheets:
        raise InputError(
            _("This file is a web page (HTML) with no table in it. Export the table again.")
        )
    return found.sheets


def _read_html(text: str, found: Collector) -> None:
    from bs4 import BeautifulSoup
    from bs4.element import NavigableString, Tag

    with warnings.catch_warnings(action="ignore"):  # of XHTML
        page = BeautifulSoup(text, "html.parser")
    tables: list[list[list[_Cell]]] = []
    # Each node's innermost table and cell. Pages nest tables, and leave cells and rows unclosed.
    around: dict[int, tuple[list[list[_Cell]] | None, _Cell | None]] = {}
    for node in page.descendants:
        table, cell = around.get(id(node.parent), (None, None))
        if not isinstance(node, Tag):
            if cell and type(node) is NavigableString:  # not a comment, script or style
                cell.texts.append(node)
            continue
        if node.name == "table":
            table, cell = [], None
            tables.append(table)
        elif table is not None and node.name == "tr":
            table.append([])
        elif table is not None and node.name in ("td", "th"):
            if not table:
                table.append([])
            cell = _Cell(_span(node.get("colspan")), _span(node.get("rowspan")))
            table[-1].append(cell)
        elif cell and node.name in ("br", "p", "div", "li"):
            cell.texts.append(" ")
        around[id(node)] = table, cell
    for rows in tables:
        found.add("", _html_records(rows))


def _span(value: object) -> int:
    return max(int(str(value)), 1) if re.fullmatch("[0-9]{1,4}", str(value)) else 1


def _html_records(rows: list[list[_Cell]]) -> Iterator[list[str]]:
    """A cell that spans rows is repeated in each, since it describes them all."""
    spanning: dict[int, tuple[int, str]] = {}
    for number, row in enumerate(rows):
        texts = {column: text for column, (end, text) in spanning.items() if end > number}
        column = 0
        for cell in row:
            text = " ".join("".join(cell.texts).split())
            while column in texts:
                column += 1
            for at in range(column, min(column + cell.columns, MAX_COLUMNS + 1)):
                texts[at] = text if at == column else ""
                spanning[at] = number + cell.rows, texts[at]
            column += cell.columns
        yield [texts.get(at, "") for at in range(max(texts, default=-1) + 1)]


def _read_excel_xml(text: str, found: Collector) -> None:
    from defusedxml.ElementTree import fromstring

    for sheet in fromstring(text.lstrip()).iterfind(f"{_EXCEL}Worksheet"):
        found.add(sheet.get(f"{_EXCEL}Name", ""), _excel_records(sheet))


def _excel_records(sheet: Element) -> Iterator[list[str]]:
    number = 0
    for row in sheet.iter(f"{_EXCEL}Row"):
        number += 1
        while number < min(int(row.get(f"{_EXCEL}Index", 0)), MAX_ROWS + 1):
            number += 1
            yield []
        cells: list[str] = []
        for cell in row.iterfind(f"{_EXCEL}Cell"):
            cells += [""] * (
                min(int(cell.get(f"{_EXCEL}Index", 0)), MAX_COLUMNS + 1) - 1 - len(cells)
            )
            cells.append("".join("".join(d.itertext()) for d in cell.iterfind(f"{_EXCEL}Data")))
            cells += [""] * min(int(cell.get(f"{_EXCEL}MergeAcross", 0)), MAX_COLUMNS)
        yield cells
