from django.urls import include, path

from marketlab import views

urlpatterns = [
    path("", views.home, name="home"),
    path("healthz", views.healthz),
    path("", include("marketlab.accounts.urls")),
    path("", include("marketlab.lessons.urls")),
    path("", include("marketlab.rooms.urls")),
    path("", include("marketlab.debrief.urls")),
    path("", include("marketlab.courses.urls")),
    path("", include("marketlab.server.ready.urls")),
    path("teach/", include("marketlab.activities.urls")),
    path("compare/", include("marketlab.compare.urls")),
    path("sandbox/", include("marketlab.sandbox.urls")),
    path("practice/", include("marketlab.practice.urls")),
]
