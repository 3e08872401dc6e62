"""Reads numbers as people type them: 50 3/8, $50.375, 10,000, 20,06, １００."""

import re
import unicodedata
from decimal import Decimal
from typing import Final

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.prices import plain

MAX_TYPED_LENGTH = 30

THOUSANDS: Final = Decimal(10**6)
"""As `near`, for what never has three decimals, such as shares or yen: 1,250 is 1250."""
DECIMALS: Final = Decimal(1)
"""As `near`, for what may have three decimals, such as dollars: 1.250 is 1.25."""

# Split before normalising, which would turn 50½ into 501/2.
_FRACTION_SIGN = re.compile("([¼-¾⅐-⅞])")
# What keyboards give for a sign or a separator. The dashes proper are known by their category.
_SIGNS: Final = dict.fromkeys("−ー˗⁃─━➖", "-") | dict(zip("⁄、。٫٬’", "/,..''", strict=True))
_NUMBER = re.compile(
    r"""
    (?: [$¥] \s* (?=[-+]) )? (?: (?P<sign>-) | \+ )? \s* [$¥]? \s*
    (?:
        (?: (?P<whole> \d{1,3}(?:,\d{3})+ | \d+ ) [\s-]+ )?
        (?P<over>\d{1,4}) / (?P<under>[1-9]\d{0,3})
      | (?P<with_point> (?: [1-9]\d{0,2}(?:,\d{3})+ | [1-9]\d{0,2}(?:[ ']\d{3})+ | \d+ ) (?:\.\d*)?
                      | \.\d+ )
      | (?P<with_comma> (?: [1-9]\d{0,2}(?:\.\d{3})+ | [1-9]\d{0,2}(?:[ ']\d{3})+ | \d+ ) (?:,\d+)?
                      | ,\d+ )
    )
    \s* [円株]?
    """,
    re.VERBOSE | re.ASCII,
)
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}(?P<mark>[.,])\d{3}")


def parse_number(typed: str) -> Decimal | None:
    """The exact number, or None. 1,250 and 1.250 are read as the site writes them.

    Use `read_number` where the other reading could be the one that was meant.
    """
    found = _match(typed)
    if found is None:
        return None
    if found["with_point"]:
        number = Decimal(re.sub("[, ']", "", found["with_point"]))
    elif found["with_comma"]:
        number = Decimal(re.sub("[. ']", "", found["with_comma"]).replace(",", "."))
    else:
        whole = int((found["whole"] or "0").replace(",", ""))
        number = whole + round(Decimal(found["over"]) / Decimal(found["under"]), 12).normalize()
    return -number if found["sign"] else number


def read_number(typed: str, near: Decimal, place: str = "") -> Decimal | None:
    """Like `parse_number`, for a number that should be of about the size of `near`.

    Raises `InputError`, naming both readings, if a comma or a point could mark either thousands
    or decimals, and the site's own reading is the one further from `near`. Only the order of
    magnitude decides, so being asked does not tell a student whether an answer is right.
    """
    found, number = _match(typed), parse_number(typed)
    unclear = found and _AMBIGUOUS.fullmatch(found["with_point"] or "")
    if number is None or not unclear:
        return number
    mark = unclear["mark"]
    large, small = (number, number / 1000) if mark == "," else (number * 1000, number)
    is_large_nearer = near * near > large * small
    if is_large_nearer == (mark == ","):
        return number
    # In their own mark, since a phone's decimal pad has only one. A fourth decimal settles it.
    retyped = plain(small).replace(".", mark)
    raise InputError(
        _(
            "“%(typed)s” could mean %(large)s or %(small)s. "
            "Type it again as %(large)s or %(clear)s."
        ),
        place,
        typed=typed.strip(),
        large=plain(large),
        small=plain(small),
        clear=retyped + "0" if _AMBIGUOUS.search(retyped) else retyped,
    )


def _match(typed: str) -> re.Match[str] | None:
    text = unicodedata.normalize("NFKC", _FRACTION_SIGN.sub(r" \1", typed)).strip()
    if len(text) > MAX_TYPED_LENGTH:
        return None
    return _NUMBER.fullmatch(text if text.isascii() else "".join(map(_in_ascii, text)))


def _in_ascii(character: str) -> str:
    match unicodedata.category(character):
        case "Pd":
            return "-"
        case "Nd":
            return str(unicodedata.decimal(character))
        case "Cf":  # the direction marks that come with a pasted number
            return ""
    return _SIGNS.get(character, character)
