from django.urls import path

from marketlab.activities import views

urlpatterns = [
    path("own/<int:pk>/", views.saved, name="saved-activity"),
    path("own/<int:pk>/activity.json", views.export, name="export-activity"),
    path("own/<int:pk>/delete/", views.delete, name="delete-activity"),
    path("<slug:name>/", views.shipped, name="activity"),
]
