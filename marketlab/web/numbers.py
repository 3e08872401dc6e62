"""Reads numbers as people type them: 50 3/8, $50.375, 10,000, １００."""

import re
import unicodedata
from decimal import Decimal

MAX_TYPED_LENGTH = 30

# Split before normalising, which would turn 50½ into 501/2.
_FRACTION_SIGN = re.compile("([¼-¾⅐-⅞])")
_NUMBER = re.compile(
    r"""
    (?: (?P<sign>-) | \+ )? \s* [$¥]? \s*
    (?:
        (?: (?P<whole> \d{1,3}(?:,\d{3})+ | \d+ ) [\s-]+ )?
        (?P<over>\d{1,4}) / (?P<under>[1-9]\d{0,3})
      | (?P<digits> (?: [1-9]\d{0,2}(?:,\d{3})+ | [1-9]\d{0,2}(?:\ \d{3})+ | \d+ ) (?:\.\d*)?
                  | \.\d+ )
    )
    \s* [円株]?
    """,
    re.VERBOSE | re.ASCII,
)


def parse_number(typed: str) -> Decimal | None:
    """The exact number, or None. "1,5" is None: it could mean one and a half or be a slip."""
    text = unicodedata.normalize("NFKC", _FRACTION_SIGN.sub(r" \1", typed))
    text = text.replace("⁄", "/").replace("−", "-").strip()
    found = _NUMBER.fullmatch(text) if len(text) <= MAX_TYPED_LENGTH else None
    if found is None:
        return None
    if found["digits"]:
        number = Decimal(re.sub("[, ]", "", found["digits"]))
    else:
        whole = int((found["whole"] or "0").replace(",", ""))
        number = whole + round(Decimal(found["over"]) / Decimal(found["under"]), 12).normalize()
    return -number if found["sign"] else number
