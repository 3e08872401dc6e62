from django.urls import path

from marketlab.practice import views

urlpatterns = [
    path("", views.overview, name="practice"),
    path("worksheet/", views.worksheet, name="worksheet"),
    path("sets/<str:token>/", views.assigned, name="practice-set"),
    path("sets/<str:token>/<int:number>/", views.assigned_problem, name="practice-set-problem"),
    path("<slug:name>/<int:level>/", views.fresh, name="practice-fresh"),
    path("<slug:name>/<int:level>/<int:seed>/", views.drill, name="practice-problem"),
]
