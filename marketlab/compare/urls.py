from django.urls import path

from marketlab.compare import views

urlpatterns = [
    path("", views.lab, name="compare"),
    path("experiments/<slug:slug>/", views.experiment, name="compare-experiment"),
    path("piece/", views.piece, name="compare-piece"),
    path("report/", views.report, name="compare-report"),
    path("run/", views.single_run, name="compare-run"),
]
