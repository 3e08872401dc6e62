import os

from channels.routing import ProtocolTypeRouter, URLRouter
from django.core.asgi import get_asgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "marketlab.settings")
_pages = get_asgi_application()

# This imports models, which must wait for the line above.
from marketlab.rooms.urls import socket_urlpatterns  # noqa: E402

application = ProtocolTypeRouter({"http": _pages, "websocket": URLRouter(socket_urlpatterns)})
