from django.urls import include, path

from marketlab.web import views

urlpatterns = [
    path("", views.home, name="home"),
    path("healthz", views.healthz),
    path("", include("marketlab.accounts.urls")),
    path("", include("marketlab.rooms.urls")),
    path("sandbox/", include("marketlab.sandbox.urls")),
]
