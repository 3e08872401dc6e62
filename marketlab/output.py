"""Keeps printing from failing where output is not UTF-8, as in a pipe or a file on Windows."""

import codecs
import io
import json
import sys
from typing import Final

_PLAIN_FORMS: Final = {
    "−": "-", "–": "-", "—": "-", "‘": "'", "’": "'", "“": '"', "”": '"', "…": "...",
    "×": "x", "·": "|", "±": "+/-", "≤": "<=", "≥": ">=", "→": "->", "←": "<-",
    "¢": "c", "¥": "JPY ", "\u00a0": " ", "\u202f": " ",
    "¼": " 1/4", "½": " 1/2", "¾": " 3/4", "⅛": " 1/8", "⅜": " 3/8", "⅝": " 5/8", "⅞": " 7/8",
}  # fmt: skip


def make_output_safe(*, is_json: bool = False) -> None:
    """A sign that the encoding lacks is printed in a plain form, and anything else as `\\uXXXX`.

    JSON is printed in ASCII with escapes alone, so that it reads back exactly.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not _is_unicode(stream.encoding):
            if is_json and stream is sys.stdout:
                stream.reconfigure(encoding="ascii", errors="marketlab.escape")
            else:
                stream.reconfigure(errors="marketlab.plain")


def _is_unicode(encoding: str) -> bool:
    return codecs.lookup(encoding).name.startswith("utf")


def _escape(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return json.dumps(error.object[error.start])[1:-1], error.start + 1


def _plain(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    escaped, position = _escape(error)
    return _PLAIN_FORMS.get(error.object[error.start], escaped), position


codecs.register_error("marketlab.escape", _escape)
codecs.register_error("marketlab.plain", _plain)
