"""Recognises a browser that has no account, by a random key in a lasting cookie."""

import hashlib
import secrets
from collections.abc import Mapping

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.utils.deprecation import MiddlewareMixin

COOKIE = "visitor"
_LIFETIME_SECONDS = 400 * 24 * 3600  # the longest that browsers allow
_NEW_KEY = "marketlab.visitor_key"


def known_visitor(cookies: Mapping[str, str]) -> str | None:
    """The visitor's id. It is a hash, so that the database holds nothing that opens a seat."""
    key = cookies.get(COOKIE)
    return hashlib.sha256(key.encode(errors="replace")).hexdigest() if key else None


def visitor(request: HttpRequest) -> str:
    """The visitor's id, giving the browser a key if it has none."""
    if not request.COOKIES.get(COOKIE):
        request.COOKIES[COOKIE] = request.META[_NEW_KEY] = secrets.token_urlsafe(24)
    found = known_visitor(request.COOKIES)
    assert found is not None
    return found


class VisitorMiddleware(MiddlewareMixin):
    def process_response(
        self, request: HttpRequest, response: HttpResponseBase
    ) -> HttpResponseBase:
        if key := request.META.get(_NEW_KEY):
            response.set_cookie(
                COOKIE,
                key,
                max_age=_LIFETIME_SECONDS,
                secure=settings.SESSION_COOKIE_SECURE,
                httponly=True,
                samesite="Lax",
            )
        return response
