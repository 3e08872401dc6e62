import socket
from ipaddress import ip_address
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest

THIS_COMPUTER = ("127.0.0.1", "localhost", "::1")


def site_address(request: HttpRequest) -> str:
    """The address that students use, which is not the instructor's own 127.0.0.1."""
    return settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")


def address_may_change(request: HttpRequest) -> bool:
    """Whether students use a bare address on a local network, which is usually only lent."""
    host = urlsplit(site_address(request)).hostname or ""
    try:
        return host not in THIS_COMPUTER and not ip_address(host).is_global
    except ValueError:
        return False


def named_address(request: HttpRequest) -> str:
    """The site by this computer's mDNS name, or "" if the site does not answer to that."""
    name, site = f"{computer_name()}.local", urlsplit(site_address(request))
    if name not in settings.ALLOWED_HOSTS:
        return ""
    return f"{site.scheme}://{name}" + (f":{site.port}" if site.port else "")


def computer_name() -> str:
    return socket.gethostname().lower().removesuffix(".local")
