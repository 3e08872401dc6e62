from django.urls import path, re_path

from marketlab.server.ready import views
from marketlab.server.ready.echo import echo

_TOKEN = r"(?P<token>[0-9a-f]{12})"

urlpatterns = [
    path("teach/ready/", views.ready, name="ready"),
    path("teach/ready/status/", views.status, name="ready-status"),
    path("teach/ready/qr.svg", views.qr_code, name="ready-qr"),
    path("teach/ready/network/", views.change_network, name="ready-network"),
    re_path(f"^phone-test/{_TOKEN}/$", views.phone_test, name="phone-test"),
]

socket_urlpatterns = [re_path(f"^ws/phone-test/{_TOKEN}/$", echo)]  # type: ignore[arg-type]
