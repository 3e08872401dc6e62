"""Slows down the guessing of codes and passwords, without locking out a class behind one address.

Only wrong guesses count. A browser gets a few, and its address, which a whole hall may share, gets
many more, because a program can throw its cookies away.
"""

import hashlib
from dataclasses import dataclass
from typing import Final

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest
from django.utils.translation import gettext as _

from marketlab.web.visitors import visitor

WINDOW_MINUTES: Final = 5
MISSES_PER_BROWSER: Final = 10
_TRUST_SECONDS: Final = 30 * 24 * 3600


def client_address(request: HttpRequest) -> str:
    """Behind a proxy, the last address that it added. The client could forge any before that."""
    forwarded = request.headers.get("X-Forwarded-For", "") if settings.IS_BEHIND_PROXY else ""
    return forwarded.rpartition(",")[2].strip() or str(request.META.get("REMOTE_ADDR", ""))


@dataclass(frozen=True)
class Guesses:
    """Counts the wrong guesses at one kind of secret, by this request's browser and address."""

    request: HttpRequest
    secret: str
    misses_per_address: int

    def refusal(self, name: str = "") -> str:
        """Why this guess may not be tried, or "".

        The address's limit does not apply if `trust` has been called with this `name` from there.
        """
        is_trusted = bool(name) and cache.get(self._key("trusted", name), False)
        if cache.get(self._browser, 0) < MISSES_PER_BROWSER and (
            is_trusted or cache.get(self._address, 0) < self.misses_per_address
        ):
            return ""
        return _("Too many wrong tries. Wait %(minutes)s minutes, then try again.") % {
            "minutes": WINDOW_MINUTES
        }

    def count_miss(self) -> None:
        for key in (self._browser, self._address):
            if not cache.add(key, 1, WINDOW_MINUTES * 60):
                try:
                    cache.incr(key)
                except ValueError:  # the window ended between the two calls
                    cache.add(key, 1, WINDOW_MINUTES * 60)

    def trust(self, name: str) -> None:
        cache.set(self._key("trusted", name), True, _TRUST_SECONDS)

    @property
    def _browser(self) -> str:
        return self._key("browser", visitor(self.request))

    @property
    def _address(self) -> str:
        return self._key("address", "")

    def _key(self, kind: str, name: str) -> str:
        address = "" if kind == "browser" else client_address(self.request)
        parts = repr((self.secret, kind, address, name))
        return f"guesses:{hashlib.sha256(parts.encode()).hexdigest()}"


def room_codes(request: HttpRequest) -> Guesses:
    """A room's code is trusted once that room has been opened or joined from this address."""
    return Guesses(request, "room", misses_per_address=600)


def personal_codes(request: HttpRequest) -> Guesses:
    """Recovery, progress and claim codes, which are long enough to allow an address many tries."""
    return Guesses(request, "personal", misses_per_address=2_000)


def passwords(request: HttpRequest) -> Guesses:
    """A visitor and a username are trusted once that browser has signed in under that name."""
    return Guesses(request, "password", misses_per_address=30)
