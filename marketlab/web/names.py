"""Names that people type, and that others then read."""

import unicodedata
from typing import Literal


def tidy_text(typed: str, form: Literal["NFC", "NFKC"] = "NFC") -> str:
    """Without invisible characters, so that no name can pass for another."""
    spaced = " ".join(unicodedata.normalize(form, typed).split())
    return "".join(c for c in spaced if unicodedata.category(c) not in ("Cc", "Cf", "Cs")).strip()
