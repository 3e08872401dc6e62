from django.urls import path

from marketlab.sandbox import views

urlpatterns = [
    path("", views.index, name="sandboxes"),
    path("<slug:market>/", views.sandbox, name="sandbox"),
    path("<slug:market>/scenario.json", views.download, name="sandbox-download"),
]
