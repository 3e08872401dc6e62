import os
from typing import Any

from channels.routing import ProtocolTypeRouter, URLRouter
from django.core.asgi import get_asgi_application
from django.urls import re_path

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "marketlab.settings")
_pages: Any = get_asgi_application()

# This imports models, which must wait for the line above.
from marketlab.rooms.urls import poll_urlpatterns, socket_urlpatterns  # noqa: E402
from marketlab.web.cookies import drop_escaped_cookies  # noqa: E402
from marketlab.web.request_size import limit_request_size  # noqa: E402

_routes = ProtocolTypeRouter(
    {
        "http": URLRouter([*poll_urlpatterns, re_path("", limit_request_size(_pages))]),
        "websocket": URLRouter(socket_urlpatterns),
    }
)
application = drop_escaped_cookies(_routes)
