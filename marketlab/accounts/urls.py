from django.contrib.auth.views import LogoutView
from django.urls import path

from marketlab.accounts import views

urlpatterns = [
    path("sign-in/", views.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("setup/<str:token>/", views.create_first_instructor, name="first-instructor"),
]
