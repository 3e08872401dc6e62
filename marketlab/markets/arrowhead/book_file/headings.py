"""What a book's headings say: each column's side, what it holds, and the unit of sizes."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

from engines.errors import gettext_noop as _
from engines.messages import Side
from marketlab.kit.books import Unclear
from marketlab.markets.arrowhead.book_file.cells import folded, side_in


class Holds(Enum):
    IGNORED = auto()
    SIDE = auto()
    SIZE = auto()
    PRICE = auto()
    ORDERS = auto()
    """As in "Sell orders": sizes if no other column has them, and otherwise a count."""


class Heading(NamedTuple):
    side: Side | None
    holds: Holds | None
    level: str = ""
    """The 2 of "Bid 2", where one row holds the whole book."""


_HOLDS = {
    Holds.IGNORED: re.compile(
        r"累計|累计|件数|건수|時刻|代金|cum|total|count|time|date|value|^orders$|^#|^-$|"
        r"\b(no|num|number)\b.*orders"
    ),
    Holds.SIDE: re.compile(r"^(side|b/s|buy ?/ ?sell|bid ?/ ?ask|売買(区分)?|売/買|买卖|方向)$"),
    Holds.SIZE: re.compile(
        r"数|數|量|잔량|수량|size|\bsz|qty|quantit|vol|shares|amount|lots|menge|stück|anzahl|"
        r"cantidad|объ[её]м|кол"
    ),
    Holds.PRICE: re.compile(
        r"値|価格|株価|気配|价|價|호가|가격|price|\bpx|yen|limit|preis|kurs|precio|prix|cours|preço|"
        r"prezzo|цена"
    ),
}
_LEVEL = re.compile(r"(?<![\d,(x×'])\d\d?(?![\d,])")
_SCALES = {
    "百万": 10**6,
    "million": 10**6,
    "万": 10**4,
    "萬": 10**4,
    "千": 1_000,
    "천": 1_000,
    "thousand": 1_000,
    "tsd": 1_000,
    "(k)": 1_000,
    "百": 100,
    "hundred": 100,
    "単元": 100,
}
_POWER_OF_TEN = re.compile(r"(?<![\d,.])1?((?:,?0){2,6})(?!\d)|(?<!\d)1(0)(?= ?(?:株|sh))")
_LOTS = re.compile(r"\blots?\b|手|張|枚")
_UNIT_NOTE = re.compile(
    r"(?<!売買)(?<!取引)単位|单位|단위|(?<!trading )\bunits?\b|"
    r"\b(sizes?|shares|volumes?|quantit\w+) (are )?in\b|\bin (thou|hund)"
)


def heading_of(cell: str) -> Heading:
    words = folded(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", cell))
    holds = next((kind for kind, pattern in _HOLDS.items() if pattern.search(words)), None)
    if holds in (Holds.IGNORED, Holds.SIDE):
        return Heading(None, holds)
    if (holds is None and "orders" in words) or words.endswith("注文数"):
        holds = Holds.ORDERS
    level = _LEVEL.search(words)
    return Heading(side_in(words), holds, level[0] if level else "")


def is_heading(cell: str) -> bool:
    """Stricter than `heading_of`, as a wrong code page can give one known character by chance."""
    heading = heading_of(cell)
    return bool(heading.side and heading.holds) or cell in (
        "値段",
        "気配値",
        "价格",
        "호가",
        "Цена",
    )


def is_unit_note(text: str) -> bool:
    return bool(_UNIT_NOTE.search(folded(text)))


def multiplier_in(texts: Iterable[str]) -> tuple[int, str]:
    """How many shares a size of 1 stands for, and the first text that says so."""
    for text in texts:
        words = folded(text)
        if scale := next((scale for word, scale in _SCALES.items() if word in words), None):
            return scale, text
        if power := _POWER_OF_TEN.search(words):
            return 10 ** (power[1] or power[2]).count("0"), text
        if _LOTS.search(words):
            raise Unclear(
                _("“%(text)s” counts in lots. Say how many shares a size of 1 stands for."),
                text=text[:40],
            )
    return 1, ""
