"""Turns an uploaded or pasted table into sheets of text, whatever program saved it."""

from collections.abc import Callable
from typing import NamedTuple

from engines.errors import InputError
from engines.errors import gettext_noop as _
from marketlab.spreadsheets.decoding import Decoded, decode
from marketlab.spreadsheets.delimited import read_delimited
from marketlab.spreadsheets.markup import is_markup, read_markup
from marketlab.spreadsheets.sheets import INVISIBLE, MAX_BYTES, Sheet, too_many_cells
from marketlab.spreadsheets.workbooks import WORKBOOK_MARKS, read_workbook


class Contents(NamedTuple):
    sheets: list[Sheet]
    """Those that hold anything."""
    guessed_encoding: str = ""
    json: str = ""
    """The text, if it is JSON and so has no sheets."""


def read_file(
    source: bytes | str,
    encoding: str = "",
    is_heading: Callable[[str], object] = lambda _cell: False,
) -> Contents:
    """Goes by what the file holds, since its name often misleads.

    Raises `InputError` for what is too large or is not a table.
    """
    if len(source) > MAX_BYTES:
        raise InputError(_("A table may be up to %(limit)s MB."), limit=MAX_BYTES // 10**6)
    if isinstance(source, bytes) and source.startswith(WORKBOOK_MARKS):
        sheets, guess = read_workbook(source), ""
    else:
        text, guess = (
            Decoded(source) if isinstance(source, str) else decode(source, encoding, is_heading)
        )
        text = text.translate(INVISIBLE)
        if "".join(text[:200].split()).startswith(('{"', "[{", "[[")):
            return Contents([], guess, text)
        sheets = read_markup(text) if is_markup(text) else read_delimited(text)
    if sheets and all(sheet.is_too_large for sheet in sheets):
        raise too_many_cells()
    return Contents(sheets, guess)
