"""Names that people type, and that others then read, sort and search."""

import re
import unicodedata
from functools import lru_cache
from typing import Final, Literal

# Letters and symbols by their category, but drawn as a gap.
_BLANK = re.compile("[\u115f\u1160\u2800\u3164\uffa0\ufffc\U00013441\U00013442\U0001d159]")
# Marks by their category, but never drawn: mostly selectors of a variant of the last character.
_UNDRAWN = re.compile("[\u034f\u17b4\u17b5\u180b-\u180f\ufe00-\ufe0f\U000e0100-\U000e01ef]")
_EMOJI: Final = "[\xa9\xae\u203c\u2049\u2122-\u2bff\u3030\u303d\u3297\u3299\U0001f000-\U0001faff]"
_ARABIC: Final = "[\u0620-\u065f\u066e-\u06ef\u06fa-\u08ff]"
_INDIC: Final = "[\u0900-\u0dff\u1000-\u109f\u1780-\u17ff]"
_HAN: Final = "[\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]"
# The invisible characters that change how their neighbours are drawn.
_SHAPING = re.compile(
    f"(?<={_EMOJI})[\ufe0e\ufe0f]?\u200d(?={_EMOJI})"
    f"|(?<={_EMOJI})[\ufe0e\ufe0f]|(?<=[0-9#*])\ufe0f(?=\u20e3)"
    "|(?<=\U0001f3f4)[\U000e0030-\U000e007a]{3,7}\U000e007f"
    f"|(?<={_ARABIC})[\u200c\u200d](?={_ARABIC})|(?<={_INDIC})[\u200c\u200d]"
    f"|(?<={_HAN})[\ufe00-\ufe02\U000e0100-\U000e01ef]|(?<=[\u1820-\u18aa])[\u180b-\u180f]"
)
_ACCENTS = re.compile("[\u0300-\u036f\u0591-\u05bd\u064b-\u065f]")
# Letters that Unicode does not split into a plain letter and an accent.
_PLAIN_LETTERS: Final = str.maketrans(
    dict(zip("øłđðħıŧə’ʼ", "olddhite''", strict=True)) | {"æ": "ae", "œ": "oe", "þ": "th"}
)
_HIRAGANA: Final = {katakana: katakana - 0x60 for katakana in range(ord("ァ"), ord("ヶ") + 1)}
_CYRILLIC: Final = str.maketrans(
    "АВЕЅІЈКМНОРСТУХԚԜӀаеѕіјорсухһԁԛԝӏ", "ABESIJKMHOPCTYXQWIaesijopcyxhdqwl"
)
_GREEK: Final = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧανορ", "ABEZHIKMNOPTYXavop")
_SAME_SHAPE: Final = str.maketrans("I1|0ɡ’‐–−", "lllOg'---")


def tidy_text(typed: str, form: Literal["NFC", "NFKC"] = "NFC") -> str:
    """Without invisible characters, except those that emoji and some scripts are spelt with."""
    text = " ".join(_BLANK.sub(" ", unicodedata.normalize(form, typed)).split())
    shaping = {at for found in _SHAPING.finditer(text) for at in range(*found.span())}
    kept = "".join(c for at, c in enumerate(text) if at in shaping or not _is_invisible(c))
    return unicodedata.normalize(form, " ".join(kept.split()))


def is_blank(text: str) -> bool:
    """Whether there is nothing to read in it. Accents with no letter under them are nothing."""
    return all(unicodedata.category(c)[0] in "MZ" for c in visible(text))


def visible(text: str) -> str:
    """What a reader can tell apart: no invisible characters, and no full-width forms."""
    drawn = "".join(c for c in _BLANK.sub(" ", text) if c.isspace() or not _is_invisible(c))
    return " ".join(unicodedata.normalize("NFKC", drawn).split())


@lru_cache(maxsize=4096)  # each newcomer to a room is compared with everyone in it
def likenesses(name: str) -> frozenset[tuple[str, str]]:
    """Two names that share one of these could pass for each other on a screen."""
    latin = unicodedata.normalize("NFD", visible(name)).translate(_CYRILLIC).translate(_GREEK)
    spellings = [("letters", each.casefold()) for each in (visible(name), latin)]
    return frozenset([*spellings, ("shapes", latin.translate(_SAME_SHAPE))])


@lru_cache(maxsize=4096)  # a console's search runs at every redraw
def folded(text: str) -> str:
    """For searching and sorting: without case or accents, and with katakana as hiragana."""
    bare = _ACCENTS.sub("", unicodedata.normalize("NFD", visible(text).casefold()))
    return unicodedata.normalize("NFC", bare).translate(_PLAIN_LETTERS).translate(_HIRAGANA)


def is_found(sought: str, text: str) -> bool:
    """Whether a search finds the text, whatever its case, accents and spaces."""
    return not sought or folded(sought).replace(" ", "") in folded(text).replace(" ", "")


def _is_invisible(character: str) -> bool:
    return unicodedata.category(character) in ("Cc", "Cf", "Cs") or bool(_UNDRAWN.match(character))
