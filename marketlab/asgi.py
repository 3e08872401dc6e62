import os
from typing import Any

from channels.routing import ProtocolTypeRouter, URLRouter
from django.core.asgi import get_asgi_application
from django.urls import re_path

from marketlab.rooms.fast_path import FastPathHandler
from marketlab.server.cookies import drop_escaped_cookies
from marketlab.server.request_size import limit_request_size
from marketlab.server.static_files import StaticFiles

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "marketlab.settings")
_pages: Any = get_asgi_application()

# This imports models, which must wait for the line above.
from marketlab.rooms.urls import FAST_PATH_PAGES, poll_urlpatterns, socket_urlpatterns  # noqa: E402
from marketlab.server.ready import urls as ready_urls  # noqa: E402

_fast_path: Any = FastPathHandler()
_http = limit_request_size(
    URLRouter([*poll_urlpatterns, re_path(FAST_PATH_PAGES, _fast_path), re_path("", _pages)])
)
_sockets = URLRouter([*ready_urls.socket_urlpatterns, *socket_urlpatterns])
application = drop_escaped_cookies(
    ProtocolTypeRouter({"http": StaticFiles(_http), "websocket": _sockets})
)
