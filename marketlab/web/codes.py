"""Short codes that people read off a screen and type."""

import secrets
import unicodedata

# No vowels, so no words; no 0, 1, L or O, so no look-alikes.
_ALPHABET = "23456789BCDFGHJKMNPQRSTVWXZ"


def new_code(length: int) -> str:
    return "".join(secrets.choice(_ALPHABET) for _ in range(length))


def tidy_code(typed: str) -> str:
    """A code without the case, spaces, hyphens and full-width forms that typing adds."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", typed).upper()))
