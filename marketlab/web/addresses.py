from django.conf import settings
from django.http import HttpRequest

THIS_COMPUTER = ("127.0.0.1", "localhost", "::1")


def site_address(request: HttpRequest) -> str:
    """The address that students use, which is not the instructor's own 127.0.0.1."""
    return settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")
