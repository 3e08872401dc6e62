"""Turns a file's bytes into text, and tells when the encoding is a guess."""

import codecs
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Final, NamedTuple

from django.utils.translation import gettext_lazy

from engines.errors import InputError
from engines.errors import gettext_noop as _
from marketlab.spreadsheets.sheets import not_a_table

ENCODINGS: Final = {
    "utf-8": "UTF-8",
    "cp932": gettext_lazy("Japanese (Shift_JIS)"),
    "euc_jp": gettext_lazy("Japanese (EUC-JP)"),
    "cp1252": gettext_lazy("Western (Windows)"),
    "mac_roman": gettext_lazy("Western (Mac)"),
    "cp1250": gettext_lazy("Central European (Windows)"),
    "cp1254": gettext_lazy("Turkish (Windows)"),
    "cp1251": gettext_lazy("Cyrillic (Windows)"),
    "koi8_r": gettext_lazy("Cyrillic (KOI8-R)"),
    "cp1253": gettext_lazy("Greek (Windows)"),
    "cp1255": gettext_lazy("Hebrew (Windows)"),
    "cp1256": gettext_lazy("Arabic (Windows)"),
    "cp874": gettext_lazy("Thai (Windows)"),
    "gb18030": gettext_lazy("Simplified Chinese"),
    "cp950": gettext_lazy("Traditional Chinese"),
    "cp949": gettext_lazy("Korean"),
}

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # first, since it begins with the mark of UTF-16
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED = re.compile(
    rb"""<(?:meta[^>]{0,200}charset|\?xml[^>]{0,80}encoding)=["']?([\w-]+)""", re.I
)
# Pages name these standards, but Windows writes its own larger sets.
_SUPERSETS = {
    "shift_jis": "cp932",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "big5": "cp950",
    "euc_kr": "cp949",
    "iso8859-1": "cp1252",
}
_SAMPLE = 4_000
_CELL_BREAK = re.compile(r'[\t\r\n,;|"<>]')
_NOT_ASCII = re.compile(r"([A-Za-z]?)([^\x00-\x7f]+)(?=([A-Za-z]?))")
# The bytes of each double-byte code page's everyday characters. An earlier one wins a tie.
_EVERYDAY = {
    "cp932": re.compile(rb"[\x81-\x98]."),
    "cp949": re.compile(rb"[\xa1\xb0-\xc8][\xa1-\xfe]"),
    "euc_jp": re.compile(rb"[\xa1\xa3-\xa5\xb0-\xcf]."),
    "gb18030": re.compile(rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp950": re.compile(rb"[\xa1\xa4-\xc6]."),
}
_RARE = re.compile("[ýþðţđ]", re.IGNORECASE)  # more often Turkish letters, misread
_WORDS = {
    "cp1251": re.compile("[А-ЯЁІЇЄҐ]?[а-яёіїєґ]+|[А-ЯЁІЇЄҐ]+"),
    "cp932": re.compile("[ｱ-ﾝ][ｦ-ﾟ]+"),
}


class Decoded(NamedTuple):
    text: str
    guess: str = ""
    """The encoding, if nothing in the file proves it."""


def decode(data: bytes, encoding: str, is_heading: Callable[[str], object]) -> Decoded:
    """`is_heading` knows words that the file may hold. Finding one proves a code page."""
    if encoding:
        if (text := _decoded(data, encoding)) is None:
            raise InputError(
                _("This file is not in the encoding %(encoding)s. Choose another."),
                encoding=ENCODINGS[encoding],
            )
        return Decoded(text)
    if marked := _marked(data):
        if (text := _decoded(data, marked)) is None:
            _refuse_damaged_utf8(data)
            raise not_a_table()
        return Decoded(text)
    for stated in ("utf-8", _declared(data)):
        if stated and (text := _decoded(data, stated)) is not None:
            return Decoded(text)
    if b"\0" in data:
        raise not_a_table()
    _refuse_damaged_utf8(data)
    texts = {each: text for each in ENCODINGS if (text := _decoded(data, each))}
    proofs = {each: _headings_in(text[:_SAMPLE], is_heading) for each, text in texts.items()}
    likely = [each for each in texts if proofs[each] == max(proofs.values())]
    best = max(likely, key=lambda each: (_likeness(texts[each][:_SAMPLE], each), -_place(each)))
    return Decoded(texts[best], "" if proofs[best] and len(likely) == 1 else best)


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _marked(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if 10 * data.count(0) > len(data):  # UTF-16 has a zero per ASCII character
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    return ""


def _declared(data: bytes) -> str:
    if found := _DECLARED.search(data[:_SAMPLE]):
        with suppress(LookupError):
            name = codecs.lookup(found[1].decode()).name
            name = _SUPERSETS.get(name, name.replace("koi8-", "koi8_"))
            return name if name in ENCODINGS else ""
    return ""


def _refuse_damaged_utf8(data: bytes) -> None:
    """One bad byte must not make it a legacy encoding, which would spoil every accented name."""
    text = data.decode(errors="replace")
    bad = text.count("\ufffd")
    if bad and sum(not character.isascii() for character in text) - bad > 3 * bad:
        raise InputError(
            _("Line %(line)s has a damaged character. Retype it, and save the file again."),
            line=text.count("\n", 0, text.index("\ufffd")) + 1,
        )


def _headings_in(text: str, is_heading: Callable[[str], object]) -> int:
    """Only those in another script count: Latin ones read alike in many code pages."""
    cells = {cell.strip() for cell in _CELL_BREAK.split(text)}
    return sum(
        len(cell) > 1 and not re.search("[A-Za-z]", cell) and bool(is_heading(cell))
        for cell in cells
    )


def _place(encoding: str) -> int:
    order = ["cp1252", *_EVERYDAY, *ENCODINGS]
    return order.index(encoding)


def _likeness(text: str, encoding: str) -> float:
    """The share of what is not ASCII that looks like writing in that code page's languages."""
    fitting = total = 0.0
    for before, run, after in _NOT_ASCII.findall(text):
        is_in_latin_word = len(run) <= 2 and bool(before or after)
        total += len(run)
        if encoding in ("cp1252", "cp1250", "cp1254", "mac_roman"):
            is_cased = not (before.islower() and run[0].isupper())
            is_word = is_in_latin_word and is_cased and (run.isalpha() or run == "’")
            weight = 0.9 if _RARE.search(run) else 1
            fitting += weight * len(run) * (is_word or run in "£¥€\xa0–—“”")
        elif is_in_latin_word:
            continue
        elif encoding in _WORDS and _WORDS[encoding].fullmatch(run):
            fitting += 0.9 * len(run)
        elif encoding in _EVERYDAY:
            codes = (character.encode(encoding, "replace") for character in run)
            fitting += sum(bool(_EVERYDAY[encoding].fullmatch(code)) for code in codes)
    return fitting / (total or 1)
