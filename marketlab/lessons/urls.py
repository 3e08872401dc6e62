from django.urls import path

from marketlab.lessons.views import learning, overview, uploads

urlpatterns = [
    path("lessons/", overview.path, name="lessons"),
    path("lessons/<slug:slug>/", learning.resume, name="lesson"),
    path("lessons/<slug:slug>/<slug:step_id>/", learning.step, name="lesson-step"),
    path("progress/", overview.saved_progress, name="progress"),
    path("glossary/", overview.glossary, name="glossary"),
    path("timeline/", overview.timeline, name="timeline"),
    path("teach/lessons/", uploads.own_lessons, name="own-lessons"),
    path("teach/lessons/<slug:slug>/", uploads.own_lessons, name="replace-lesson"),
    path("teach/lessons/<slug:slug>/download/", uploads.download, name="download-lesson"),
    path("teach/lessons/<slug:slug>/delete/", uploads.delete, name="delete-lesson"),
]
