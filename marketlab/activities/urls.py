from django.urls import path

from marketlab.activities import teach_page, views

urlpatterns = [
    path("", teach_page.teach, name="teach"),
    path("activities/own/<int:pk>/", views.saved, name="saved-activity"),
    path("activities/own/<int:pk>/activity.json", views.export, name="export-activity"),
    path("activities/own/<int:pk>/delete/", views.delete, name="delete-activity"),
    path("activities/<slug:name>/", views.shipped, name="activity"),
]
