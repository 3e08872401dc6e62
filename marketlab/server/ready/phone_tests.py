"""What became of the test that an instructor's QR code offers.

Tests are kept in the cache, which a campus's processes share. One belongs to one sign-in and one
address, so a colleague's phone, or a phone on the last network, proves nothing.
"""

from datetime import datetime, timedelta
from typing import Final, NamedTuple

from django.core.cache import cache
from django.http import HttpRequest
from django.utils.crypto import salted_hmac

from marketlab.web.addresses import site_address

LIFETIME: Final = timedelta(minutes=30)


class PhoneTest(NamedTuple):
    offered: datetime
    reached: datetime | None = None
    has_websockets: bool | None = None


def token_of(request: HttpRequest) -> str:
    subject = f"{request.session.session_key} {site_address(request)}"
    return salted_hmac("phone-test", subject, algorithm="sha256").hexdigest()[:12]


def find(token: str) -> PhoneTest | None:
    found: PhoneTest | None = cache.get(_key(token))
    return found


def keep(token: str, test: PhoneTest) -> PhoneTest:
    cache.set(_key(token), test, LIFETIME.total_seconds())
    return test


def forget(token: str) -> None:
    cache.delete(_key(token))


def _key(token: str) -> str:
    return f"phone-test:{token}"
