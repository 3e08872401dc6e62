"""Reads text whose cells are parted by tabs, semicolons, commas or bars."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from engines.errors import InputError
from engines.errors import gettext_noop as _
from marketlab.spreadsheets.sheets import Collector, Sheet

_DELIMITERS = "\t;,|"  # the earlier, the less likely to be part of a cell
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?\r?\n', re.IGNORECASE)
_FORCED_TEXT = re.compile(r'="(.*)"')  # how exports keep Excel from dropping leading zeros


def read_delimited(text: str) -> list[Sheet]:
    if control := _CONTROL.search(text):
        raise InputError(
            _("Line %(line)s holds a code that is not text. Save the table as CSV or xlsx."),
            line=text.count("\n", 0, control.start()) + 1,
        )
    if declared := _DECLARED_DELIMITER.match(text):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = _delimiter_of(text)
    number = 1
    records = []
    try:
        for record in _records(text, delimiter, strict=True):
            records.append([_FORCED_TEXT.sub(r"\1", c) if c[:1] == "=" else c for c in record])
            number += 1
    except (csv.Error, ValueError):
        raise InputError(
            _("Row %(row)s has a quotation mark out of place, or a very long cell."), row=number
        ) from None
    found = Collector()
    found.add("", records)
    widths = dict(enumerate(map(len, records), 1)) if delimiter == "\t" else {}
    return [replace(sheet, tabbed_widths=widths) for sheet in found.sheets]


def _records(text: str, delimiter: str, *, strict: bool) -> Iterator[list[str]]:
    if strict:  # strict parsing would refuse a space after a closing quote
        text = re.sub(rf'" +(?={re.escape(delimiter)}|\r|\n|$)', '"', text)
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _delimiter_of(text: str) -> str:
    """Of the delimiters that split most rows: a tab, or else one that gives every row the same
    number of cells, or else the first."""
    widths = {each: _widths(text, each) for each in _DELIMITERS}
    rows_split = {each: sum(width > 1 for width in widths[each]) for each in _DELIMITERS}
    likely = [each for each in _DELIMITERS if 2 * rows_split[each] > max(rows_split.values())]
    even = [each for each in likely if each == "\t" or len(set(widths[each])) == 1]
    return (even or likely or [","])[0]


def _widths(text: str, delimiter: str) -> list[int]:
    try:
        return [len(row) for row in islice(_records(text, delimiter, strict=False), 200) if row]
    except csv.Error:
        return []
